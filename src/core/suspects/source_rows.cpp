#include "core/suspects/source_rows.h"

#include "core/relations/buckets.h"

namespace infine {
namespace {

struct HashedRow {
    std::uint64_t hash;
    Row row;
};

// A type that the core cannot read is hashed by how often its value occurs.
void add_hashes(const CodedColumn& column, const SourceColumn& source, Vec<HashedRow>& rows) {
    const Rows counts = count_codes_of(column);
    auto hashes = filled<Vec<std::uint64_t>>(column.code_limit);
    for_each_index(hashes.size() - 1, [&](std::size_t index) {
        const std::uint64_t hash = source.values.hash(Code(index + 1));
        hashes[index + 1] = hash != 0 ? hash : counts[index + 1];
    });
    for_each_index_in_parallel(rows.size(), [&, codes = column.codes.reader()](std::size_t at) {
        rows[at].hash = mix_bits(rows[at].hash + 1) ^ hashes[codes[rows[at].row]];
    });
}

// Hashes are evenly spread, so a counting sort on their first bits leaves only short runs to sort.
Rows in_order_of_hashes(const Vec<HashedRow>& rows) {
    const int bits = int(std::bit_width(rows.size() / 8 + 1));
    auto prefixes = unfilled<Group>(rows.size());
    for_each_index(rows.size(), [&](std::size_t at) {
        prefixes[at] = Group(mix_bits(rows[at].hash) >> (64 - bits));
    });
    const Buckets buckets(prefixes, std::size_t{1} << bits);
    Rows sorted;
    sorted.reserve(rows.size());
    InterruptThrottle throttle;
    for_each_index(std::size_t{1} << bits, [&](std::size_t prefix) {
        const std::span<const Row> bucket = buckets[Group(prefix)];
        const auto start = sorted.insert(sorted.end(), bucket.begin(), bucket.end());
        std::sort(start, sorted.end(), [&](Row first, Row second) {
            throttle.advance();
            return std::pair(rows[first].hash, first) < std::pair(rows[second].hash, second);
        });
    });
    for_each_index(sorted.size(), [&](std::size_t at) { sorted[at] = rows[sorted[at]].row; });
    return sorted;
}

// What a join has looked up by one of the source's columns says nothing more than that column does.
bool adds_a_key(const ProfiledTable& table, Positions own, Position other, std::size_t rows) {
    return table.selector().may_be_key({&other, 1}) &&
           std::ranges::none_of(own, [&](Position column) {
               check_for_interrupts();
               const std::uint64_t values = table.profile(column).values;
               return values < rows && values >= table.profile(other).values &&
                      find_conflicts(table.column(column), table.column(other), NullRule::kEqual)
                          .empty();
           });
}

}  // namespace

SourceRows gather_source_rows(const ProfiledTable& table, const CodedColumn& identity,
                              Positions own) {
    const Rows sizes = count_codes_of(identity);
    Vec<HashedRow> rows;
    Vec<bool> is_seen(identity.code_limit);
    is_seen[kNullCode] = true;
    for_each_index(identity.codes.size(), [&](std::size_t row) {
        if (!is_seen[identity.codes[row]]) {
            is_seen[identity.codes[row]] = true;
            extend(rows, 1, {0, Row(row)});
        }
    });

    SourceRows source;
    ColumnList taken;
    const bool is_repeated = rows.size() + sizes[kNullCode] < identity.codes.size();
    for (Position position = 0; position < table.width(); ++position) {
        const CodedColumn& column = table.column(position);
        const bool is_own = has_position(own, position);
        if (!contains(taken, table.id(position)) &&
            (is_own || adds_a_key(table, own, position, rows.size())) &&
            (!is_repeated || find_conflicts(identity, column, NullRule::kDistinct).empty())) {
            taken.push_back(table.id(position));
            source.columns.push_back({position, is_own, table.profile(position),
                                      ColumnValues(column, table.output(position))});
            if (is_own) {
                add_hashes(column, source.columns.back(), rows);
            }
        }
    }
    source.result_rows = in_order_of_hashes(rows);
    source.repeats = unfilled<Row>(source.size());
    for_each_index(source.size(), [&](std::size_t at) {
        source.repeats[at] = sizes[identity.codes[source.result_rows[at]]];
    });
    for (SourceColumn& column : source.columns) {
        const CodedColumn& all = table.column(column.position);
        column.codes = generate_column(source.size(), all.code_limit,
                                       [&, codes = all.codes.reader()](std::size_t at) {
                                           return codes[source.result_rows[at]];
                                       });
        column.counts = count_codes_of(*column.codes);
        column.oddness = filled<Vec<Oddness>>(all.code_limit);
        column.is_confirmed.resize(source.size());
        column.is_outvoted.resize(source.size());
        column.is_of_lone_entity.resize(source.size());
    }
    return source;
}

}  // namespace infine
