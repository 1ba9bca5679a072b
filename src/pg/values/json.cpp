#include "pg/values/json.h"

#include <cstring>

#include "pg/backend/memory_scope.h"

namespace infine::pg {

Json::Json(Datum jsonb) {
    const Jsonb* whole = guarded([&] { return DatumGetJsonbP(jsonb); });
    words_.resize(INTALIGN(VARSIZE(whole)) / sizeof(std::uint32_t));
    std::memcpy(words_.data(), whole, VARSIZE(whole));
}

// Call it inside guarded().
JsonbValue Json::as_value() const {
    JsonbValue value{};
    value.type = jbvNull;
    if (!words_.empty() && !JsonbExtractScalar(&container()->root, &value)) {
        JsonbToJsonbValue(container(), &value);
    }
    return value;
}

Json Json::null() {
    return Json(guarded([] {
        JsonbValue value = Json().as_value();
        return JsonbPGetDatum(JsonbValueToJsonb(&value));
    }));
}

Json Json::string(std::string_view text) {
    JsonbValue value{};
    value.type = jbvString;
    value.val.string.val = const_cast<char*>(text.data());
    value.val.string.len = static_cast<int>(text.size());
    return Json(guarded([&] { return PointerGetDatum(JsonbValueToJsonb(&value)); }));
}

Json Json::object(const std::vector<std::pair<std::string, Json>>& fields) {
    const ScratchMemory scratch;
    return Json(guarded([&] {
        JsonbParseState* state = nullptr;
        pushJsonbValue(&state, WJB_BEGIN_OBJECT, nullptr);
        for (const auto& [name, field] : fields) {
            JsonbValue key{};
            key.type = jbvString;
            key.val.string = {static_cast<int>(name.size()), const_cast<char*>(name.data())};
            pushJsonbValue(&state, WJB_KEY, &key);
            JsonbValue value = field.as_value();
            pushJsonbValue(&state, WJB_VALUE, &value);
        }
        return JsonbPGetDatum(JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, nullptr)));
    }));
}

Json Json::array(const Vec<Json>& elements) {
    const ScratchMemory scratch;
    return Json(guarded([&] {
        JsonbParseState* state = nullptr;
        pushJsonbValue(&state, WJB_BEGIN_ARRAY, nullptr);
        for (const Json& element : elements) {
            CHECK_FOR_INTERRUPTS();
            JsonbValue value = element.as_value();
            pushJsonbValue(&state, WJB_ELEM, &value);
        }
        return JsonbPGetDatum(JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_ARRAY, nullptr)));
    }));
}

bool Json::operator<(const Json& other) const {
    if (words_.empty() || other.words_.empty()) {
        return !words_.empty();
    }
    return guarded([&] {
        CHECK_FOR_INTERRUPTS();
        return compareJsonbContainers(&container()->root, &other.container()->root) < 0;
    });
}

}  // namespace infine::pg
