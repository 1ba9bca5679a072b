#include "core/entities/grain.h"

#include <cmath>
#include <numbers>

namespace infine {
namespace {

// Every set of so many of so many of the best columns is tried.
constexpr std::size_t kLargestTried = 4;
constexpr std::size_t kExactWidth = 20;
constexpr std::size_t kApproximateWidth = 10;
constexpr double kLeastBits = 4;
constexpr int kCostOfChance = 150;
constexpr int kCostOfRepeats = 10;

class GrainSearch {
  public:
    explicit GrainSearch(ProfiledTable& sheet) : sheet_(sheet) {}

    bool is_key(const Key& key) { return is_key_of_sheet(key) && sheet_.whole().confirms_key(key); }

    bool is_key_of_sheet(const Key& key) {
        check_for_interrupts();
        ++sheet_.workspace().tested;
        if (sheet_.max_deleted() > 0) {
            return values_of(key) + sheet_.max_deleted() >= sheet_.row_count();
        }
        const auto refutes = [&](const RowPair& pair) {
            return std::ranges::all_of(key, [&](Position at) {
                const Code code = sheet_.column(at).codes[pair.first];
                return code == sheet_.column(at).codes[pair.second] &&
                       (code != kNullCode || sheet_.rows()->context().nulls == NullRule::kEqual);
            });
        };
        if (std::ranges::any_of(repeats_, refutes)) {
            return false;
        }
        const Counterexamples found =
            sheet_.rows()->find_repeats(sheet_.workspace(), sheet_.ids(key));
        repeats_.insert(repeats_.end(), found.pairs().begin(), found.pairs().end());
        return found.empty();
    }

    // Drops the costliest columns first.
    Grain reduced(Key key) {
        std::ranges::sort(key, [&](const Position& first, const Position& second) {
            return sheet_.is_better_key({&first, 1}, {&second, 1});
        });
        for (std::size_t index = key.size(); index-- > 0;) {
            Key smaller = key;
            smaller.erase(smaller.begin() + std::ptrdiff_t(index));
            key = is_key(smaller) ? smaller : key;
        }
        std::ranges::sort(key);
        const WholeResult& whole = sheet_.whole();
        return {
            key,
            sheet_.max_error() == 0 ? whole.row_count() : whole.count_values(key, values_of(key)),
            bits_of(key)};
    }

    std::optional<Key> cheapest_small_key(const std::vector<Position>& columns) {
        std::vector<Trial> trials;
        Key chosen;
        const std::size_t width = sheet_.max_deleted() == 0 ? kExactWidth : kApproximateWidth;
        list_trials(Positions(columns).first(std::min(width, columns.size())), chosen, trials);
        for (std::size_t index = width; index < columns.size(); ++index) {
            add_trial({columns[index]}, trials);
        }
        std::ranges::sort(trials, [&](const Trial& a, const Trial& b) {
            if (a.cost != b.cost || a.bits != b.bits) {
                return std::pair(a.cost, b.bits) < std::pair(b.cost, a.bits);
            }
            return sheet_.is_better_key(a.key, b.key);
        });
        std::optional<Trial> best;
        for (Trial& trial : trials) {
            if ((!best || trial.cost < best->cost) && is_key(trial.key)) {
                const bool repeats =
                    sheet_.max_deleted() > 0 && values_of(trial.key) < sheet_.row_count();
                trial.cost += repeats ? kCostOfRepeats : 0;
                best = !best || trial.cost < best->cost ? trial : best;
            }
        }
        return best ? std::optional(best->key) : std::nullopt;
    }

  private:
    struct Trial {
        Key key;
        int cost;
        double bits;
    };

    std::uint64_t values_of(const Key& key) const {
        return sheet_.count_values(*sheet_.partition(key));
    }

    // From the number of pairs of rows that would be expected to agree.
    double bits_of(const Key& key) const {
        const auto rows = double(sheet_.row_count());
        double log_pairs = std::log2(rows * (rows - 1) / 2);
        for (const Position column : key) {
            // A unique column is taken to have been drawn from as many values as it has.
            const double pairs =
                std::max(double(sheet_.facts(column).pairs), key.size() == 1 ? rows : 1);
            log_pairs += std::log2(pairs / (rows * (rows - 1) / 2));
        }
        return key.empty() ? 0 : std::round(10 * std::numbers::log2e * std::exp2(log_pairs)) / 10;
    }

    void add_trial(const Key& key, std::vector<Trial>& trials) const {
        double most_values = 1;
        for (const Position column : key) {
            const ColumnFacts& facts = sheet_.facts(column);
            const bool nulls_differ =
                facts.has_nulls && sheet_.rows()->context().nulls == NullRule::kDistinct;
            most_values *= double(nulls_differ ? sheet_.row_count() : facts.values);
        }
        if (most_values + double(sheet_.max_deleted()) >= double(sheet_.row_count())) {
            const double bits = bits_of(key);
            const bool may_be_chance = key.size() > 1 && bits < kLeastBits;
            trials.push_back({key, sheet_.cost(key) + (may_be_chance ? kCostOfChance : 0), bits});
        }
    }

    void list_trials(Positions rest, Key& chosen, std::vector<Trial>& trials) const {
        for (std::size_t index = 0; index < rest.size() && chosen.size() < kLargestTried; ++index) {
            chosen.push_back(rest[index]);
            add_trial(chosen, trials);
            list_trials(rest.subspan(index + 1), chosen, trials);
            chosen.pop_back();
        }
    }

    ProfiledTable& sheet_;
    // Pairs that have refuted one key often refute the next.
    Vec<RowPair> repeats_;
};

}  // namespace

std::optional<Grain> find_grain(ProfiledTable& sheet, const std::vector<SourceKey>& source_keys,
                                std::vector<Position> columns) {
    GrainSearch search(sheet);
    for (const SourceKey& source : source_keys) {
        if (source.is_declared && !source.outputs.empty() && search.is_key(source.outputs)) {
            return search.reduced(source.outputs);
        }
    }
    if (search.is_key({})) {
        return search.reduced({});
    }
    std::ranges::stable_sort(columns, {}, [&](const Position& column) {
        return std::pair(sheet.cost({&column, 1}), sheet.facts(column).pairs);
    });
    // Under NullRule::kDistinct, a column of NULLs tells all rows apart.
    for (Position column = 0; column < sheet.width(); ++column) {
        if (sheet.is_constant(column) && sheet.facts(column).has_nulls) {
            columns.push_back(column);
        }
    }
    if (!search.is_key(columns)) {
        return std::nullopt;
    }
    Key key = search.cheapest_small_key(columns).value_or(Key());
    for (auto next = columns.begin(); !search.is_key(key); ++next) {
        key.push_back(*next);
    }
    return search.reduced(key);
}

}  // namespace infine
