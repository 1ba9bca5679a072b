#include "pg/printing/readable.h"

#include <algorithm>
#include <utility>

#include "pg/trees/expressions.h"

namespace infine::pg {
namespace {

constexpr std::pair<std::string_view, std::string_view> kLikeKeywords[] = {
    {" ~~ ", " LIKE "}, {" !~~ ", " NOT LIKE "}, {" ~~* ", " ILIKE "}, {" !~~* ", " NOT ILIKE "}};

// A prefix operator may have the name of one that LIKE stands for.
bool is_prefix_like_operator(Node* node) {
    const auto* call = NODE_AS(OpExpr, node);
    return call != nullptr && list_length(call->args) == 1 &&
           std::string_view(guarded([&] { return get_opname(call->opno); })).find("~~") !=
               std::string_view::npos;
}

bool is_printed_in_quotes(const Const* constant) {
    const char category = ::TypeCategory(constant->consttype);
    return !constant->constisnull && category != TYPCATEGORY_NUMERIC &&
           category != TYPCATEGORY_BOOLEAN;
}

// The parser casts each argument to the type that the operator takes, so that cast can go.
Node* shortened(Node* argument, Oid taken_type) {
    if (exprType(argument) != taken_type) {
        return argument;
    }
    const auto* constant = NODE_AS(Const, argument);
    if (constant != nullptr && constant->consttypmod < 0 && is_printed_in_quotes(constant)) {
        return untyped_literal(constant);
    }
    return without_implicit_cast(argument);
}

}  // namespace

Node* untyped_literal(const Const* constant) {
    Oid output_function = InvalidOid;
    bool is_varlena = false;
    getTypeOutputInfo(constant->consttype, &output_function, &is_varlena);
    const char* text = constant->constisnull
                           ? nullptr
                           : OidOutputFunctionCall(output_function, constant->constvalue);
    return as_node(makeConst(UNKNOWNOID, -1, InvalidOid, -2, CStringGetDatum(text),
                             constant->constisnull, false));
}

void omit_implied_types(Node* node) {
    auto* call = NODE_AS(OpExpr, node);
    if (call == nullptr || list_length(call->args) != 2) {
        return;
    }
    Oid left_type = InvalidOid;
    Oid right_type = InvalidOid;
    op_input_types(call->opno, &left_type, &right_type);
    if (right_type == ANYENUMOID && left_type == ANYENUMOID && !IsA(get_leftop(call), Const)) {
        right_type = exprType(get_leftop(call));
    }
    Node* left = shortened(get_leftop(call), left_type);
    Node* right = shortened(get_rightop(call), right_type);
    if (resolve_operator(get_opname(call->opno), exprType(left), exprType(right)) == call->opno) {
        linitial(call->args) = left;
        lsecond(call->args) = right;
    }
}

std::string with_like_keywords(std::string_view text, const std::vector<NestedNode>& nodes) {
    if (std::ranges::any_of(nodes, is_prefix_like_operator, &NestedNode::node)) {
        return std::string(text);
    }
    std::string result;
    while (!text.empty()) {
        const auto* like = std::ranges::find_if(
            kLikeKeywords, [&](const auto& entry) { return text.starts_with(entry.first); });
        if (like != std::end(kLikeKeywords)) {
            result += like->second;
            text.remove_prefix(like->first.size());
            continue;
        }
        const bool is_quote = text.front() == '\'' || text.front() == '"';
        const std::size_t length =
            is_quote ? std::min(text.find(text.front(), 1), text.size() - 1) + 1 : 1;
        result += text.substr(0, length);
        text.remove_prefix(length);
    }
    return result;
}

bool is_printed_in_parentheses(Node* expression) {
    switch (nodeTag(expression)) {
        case T_BoolExpr:
        case T_BooleanTest:
        case T_DistinctExpr:
        case T_NullTest:
        case T_OpExpr:
        case T_ScalarArrayOpExpr:
            return true;
        case T_SubLink: {
            const SubLinkType type = NODE_AS(SubLink, expression)->subLinkType;
            return type == EXISTS_SUBLINK || type == ANY_SUBLINK || type == ALL_SUBLINK;
        }
        default:
            return false;
    }
}

}  // namespace infine::pg
