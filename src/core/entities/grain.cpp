#include "core/entities/grain.h"

#include <cmath>
#include <numbers>
#include <numeric>
#include <tuple>

#include "core/profiles/constants.h"

namespace infine {
namespace {

class GrainSearch {
  public:
    explicit GrainSearch(ProfiledTable& table, Key joined = {})
        : table_(table), joined_(std::move(joined)) {}

    bool is_key(const Key& key) { return is_key_of_table(key) && table_.whole().confirms_key(key); }

    // Tests only the rows in memory, which may be a part of the whole result.
    bool is_key_of_table(const Key& key) {
        check_for_interrupts();
        ++table_.workspace().tested;
        if (table_.max_deleted() > 0) {
            return values_of(key) + table_.max_deleted() >= table_.row_count();
        }
        const auto refutes = [&](const RowPair& pair) {
            return std::ranges::all_of(key, [&](Position at) {
                const Code code = table_.column(at).codes[pair.first];
                return code == table_.column(at).codes[pair.second] &&
                       (code != kNullCode || table_.rows()->context().nulls == NullRule::kEqual);
            });
        };
        if (std::ranges::any_of(repeats_, refutes)) {
            return false;
        }
        const Counterexamples found =
            table_.rows()->find_repeats(table_.workspace(), table_.ids(key));
        repeats_.insert(repeats_.end(), found.pairs().begin(), found.pairs().end());
        return found.empty();
    }

    // Drops the costliest columns first.
    Grain reduced(Key key) {
        std::ranges::sort(key, [&](const Position& first, const Position& second) {
            return table_.is_better_key({&first, 1}, {&second, 1});
        });
        for (std::size_t index = key.size(); index-- > 0;) {
            Key smaller = key;
            smaller.erase(smaller.begin() + std::ptrdiff_t(index));
            key = is_key(smaller) ? smaller : key;
        }
        std::ranges::sort(key);
        return described(key);
    }

    Grain described(const Key& key) const {
        const WholeResult& whole = table_.whole();
        const std::uint64_t values = table_.max_error() == 0 ? table_.row_count() : values_of(key);
        return {key, table_.max_error() == 0 ? whole.row_count() : whole.count_values(key, values),
                bits_of(key, table_.row_count() - values)};
    }

    // Tries every small set of the first columns, and each further column by itself.
    std::optional<Key> cheapest_small_key(const std::vector<Position>& columns) {
        std::vector<Trial> trials;
        Key chosen;
        const std::size_t width = table_.max_deleted() == 0 ? kGrainWidth : kGrainWidthWithErrors;
        list_trials(Positions(columns).first(std::min(width, columns.size())), chosen, trials);
        for (std::size_t index = width; index < columns.size(); ++index) {
            add_trial({columns[index]}, trials);
        }
        std::sort(trials.begin(), trials.end());
        std::optional<Trial> best;
        for (Trial& trial : trials) {
            if ((best && !(trial < *best)) || !is_key(trial.key)) {
                continue;
            }
            if (const auto repeats =
                    table_.max_deleted() == 0 ? 0 : table_.row_count() - values_of(trial.key);
                repeats > 0) {
                trial = trial_of(trial.key, repeats);
            }
            best = !best || trial < *best ? trial : best;
        }
        return best ? std::optional(best->key) : std::nullopt;
    }

  private:
    // The better of two trials is the lesser.
    struct Trial {
        bool operator<(const Trial& other) const {
            return std::tie(cost, other.bits, joined_columns, key) <
                   std::tie(other.cost, bits, other.joined_columns, other.key);
        }

        Key key;
        int cost;
        double bits;
        // A join column refers to another table's rows, and may be unique by luck.
        std::ptrdiff_t joined_columns;
    };

    Trial trial_of(Key key, std::uint64_t repeats) const {
        std::ranges::sort(key);
        const double bits = bits_of(key, repeats);
        const double chance = key.size() > 1 ? kMarginBits / (kMarginBits + bits) : 0;
        const int cost = table_.cost(key) + int(kCostOfChance * chance) + (repeats > 0 ? 1 : 0);
        const auto joined =
            std::ranges::count_if(key, [&](Position at) { return has_position(joined_, at); });
        return {std::move(key), cost, bits, joined};
    }

    std::uint64_t values_of(const Key& key) const {
        return table_.count_values(*table_.partition(key));
    }

    // Independent columns would repeat a number of times that has a Poisson distribution. Returns
    // how unlikely it then is to see so few `repeats`.
    double bits_of(const Key& key, std::uint64_t repeats) const {
        const auto rows = double(table_.row_count());
        double log_pairs = std::log2(rows * (rows - 1) / 2);
        for (const Position column : key) {
            // A unique column has no agreeing pairs, so it is given about one for each row, as if
            // it had been drawn at random from as many values as it has.
            const double pairs =
                std::max(double(table_.profile(column).pairs), key.size() == 1 ? rows : 1);
            log_pairs += std::log2(pairs / (rows * (rows - 1) / 2));
        }
        const double expected = std::exp2(log_pairs);
        const double seen = std::min(expected, double(repeats));
        const double nats = expected - seen + (seen > 0 ? seen * std::log(seen / expected) : 0);
        return key.empty() ? 0 : std::round(10 * std::numbers::log2e * nats) / 10;
    }

    void add_trial(const Key& key, std::vector<Trial>& trials) const {
        double most_values = 1;
        for (const Position column : key) {
            const ColumnProfile& profile = table_.profile(column);
            const bool nulls_differ =
                profile.has_nulls && table_.rows()->context().nulls == NullRule::kDistinct;
            most_values *= double(nulls_differ ? table_.row_count() : profile.values);
        }
        if (most_values + double(table_.max_deleted()) >= double(table_.row_count())) {
            trials.push_back(trial_of(key, 0));
        }
    }

    void list_trials(Positions rest, Key& chosen, std::vector<Trial>& trials) const {
        for (std::size_t index = 0; index < rest.size() && chosen.size() < kLargestGrainTried;
             ++index) {
            chosen.push_back(rest[index]);
            add_trial(chosen, trials);
            list_trials(rest.subspan(index + 1), chosen, trials);
            chosen.pop_back();
        }
    }

    ProfiledTable& table_;
    Key joined_;
    // Pairs that have refuted one key often refute the next.
    Vec<RowPair> repeats_;
};

}  // namespace

std::optional<Grain> find_grain(ProfiledTable& table, const std::vector<SourceKey>& source_keys,
                                std::vector<Position> columns) {
    Key joined;
    for (const SourceKey& source : source_keys) {
        if (source.evidence == KeyEvidence::kJoined) {
            std::ranges::copy(source.outputs, std::back_inserter(joined));
        }
    }
    GrainSearch search(table, joined);
    if (search.is_key({})) {
        return search.described({});
    }
    for (const SourceKey& source : source_keys) {
        if (source.is_declared() && !source.outputs.empty() && search.is_key(source.outputs)) {
            return search.described(source.outputs);
        }
        if (source.evidence == KeyEvidence::kGrouped && !source.outputs.empty() &&
            search.is_key(source.outputs)) {
            return search.reduced(source.outputs);
        }
    }
    std::ranges::stable_sort(columns, {}, [&](const Position& column) {
        return std::pair(table.cost({&column, 1}), table.profile(column).pairs);
    });
    // Under NullRule::kDistinct, a column of NULLs tells all rows apart.
    for (Position column = 0; column < table.width(); ++column) {
        if (table.is_constant(column) && table.profile(column).has_nulls) {
            columns.push_back(column);
        }
    }
    std::erase_if(columns, [&](Position column) { return !table.may_be_key(column); });
    if (!search.is_key(columns)) {
        return std::nullopt;
    }
    Key key = search.cheapest_small_key(columns).value_or(Key());
    for (auto next = columns.begin(); !search.is_key(key); ++next) {
        key.push_back(*next);
    }
    return search.reduced(key);
}

bool has_duplicate_rows(ProfiledTable& table) {
    Key all(table.width());
    std::iota(all.begin(), all.end(), 0);
    return !GrainSearch(table).is_key(all);
}

}  // namespace infine
