#include "core/suspects/rules.h"

#include <cmath>

#include "core/entities/level.h"
#include "core/relations/row_relation.h"

namespace infine {
namespace {

constexpr double kTightNoise = 0.1;
constexpr double kLooseNoise = 0.5;
// A loose rule may have this many times the noise of its key's tightest.
constexpr double kLooseFactor = 10;
constexpr double kLeastNoiseOfHabit = 0.02;
constexpr double kLeastScatter = 0.15;
constexpr double kLeastBitsPerLooseRepeat = 1;
// Pairs are tried among so many of the columns that no single key explains.
constexpr std::size_t kPairedColumns = 12;
constexpr double kPairNoise = 0.05;
constexpr double kLeastNoiseOfPart = 0.3;

struct Predictor {
    Key key;
    std::uint64_t pairs = 0;
    // By output.
    std::vector<std::optional<Dependent>> dependents;
};

class RuleChooser {
  public:
    RuleChooser(const SourceRows& things, std::size_t width) : things_(things), width_(width) {}

    std::vector<Determinant> choose() {
        for (const Position column : things_.varying) {
            singles_.push_back(single(column));
        }
        std::vector<Predictor> chosen = one_of_each_class();
        std::vector<Determinant> determinants = split_columns(chosen);
        if (add_pairs(determinants, chosen)) {
            determinants = split_columns(chosen);
        }
        return determinants;
    }

  private:
    std::optional<VoteFit> fit(const Partition& groups, Position column, double most) {
        return fit_of(groups, *things_.columns[column], things_.frequencies[column], most, tally_);
    }

    Partition groups_of(Position column) const {
        return Partition::by_column(*things_.columns[column], NullRule::kDistinct);
    }

    Predictor predictor(const Key& key, const Partition& groups, Positions columns, double most) {
        Predictor made{key, 0, std::vector<std::optional<Dependent>>(width_)};
        for_each_index(groups.ends.size(), [&](std::size_t index) {
            made.pairs +=
                std::uint64_t{groups.cluster(index).size()} * groups.cluster(index).size();
        });
        for (const Position column : columns) {
            check_for_interrupts();
            const auto found = has_position(key, column) ? std::nullopt : fit(groups, column, most);
            if (found && found->bits >= least_bits_for(key.size(), width_)) {
                made.dependents[column] = {column, *found};
            }
        }
        return made;
    }

    Predictor single(Position key) {
        const Partition groups = groups_of(key);
        Predictor made = predictor({key}, groups, things_.varying, kTightNoise);
        double tightest = INFINITY;
        for (const auto& dependent : made.dependents) {
            tightest = dependent ? std::min(tightest, dependent->fit.noise()) : tightest;
        }
        // Beside far cleaner columns, such exceptions are a habit of some groups, and no mistakes.
        for (auto& dependent : made.dependents) {
            if (dependent && dependent->fit.is_clumped &&
                dependent->fit.noise() > std::max(kLeastNoiseOfHabit, kLooseFactor * tightest)) {
                dependent.reset();
            }
        }
        if (kLooseFactor * tightest <= kTightNoise || std::isinf(tightest)) {
            return made;
        }
        const Predictor loose = predictor({key}, groups, things_.varying,
                                          std::min(kLooseNoise, kLooseFactor * tightest));
        for (const auto& found : loose.dependents) {
            if (found && !made.dependents[found->column] &&
                share(found->fit.scattered, found->fit.disagreeing) >= kLeastScatter &&
                found->fit.bits >= kLeastBitsPerLooseRepeat * double(found->fit.repeats)) {
                made.dependents[found->column] = {found->column, found->fit, false};
            }
        }
        return made;
    }

    static const VoteFit* tight_fit(const Predictor& from, Position column) {
        const std::optional<Dependent>& dependent = from.dependents[column];
        return dependent && dependent->is_tight ? &dependent->fit : nullptr;
    }

    // Whether `better` has too few exceptions for those of `worse` to be mere noise.
    static bool is_clearly_better(const VoteFit& better, const VoteFit& worse) {
        constexpr double kTolerance = 1.5;
        const auto seen = double(better.disagreeing);
        return kTolerance * (seen + 2 * std::sqrt(seen + 1) + 1) <
               worse.noise() * double(better.repeats);
    }

    // Of columns that nearly determine each other, the best looking, unless another is truly finer.
    std::vector<Predictor> one_of_each_class() const {
        std::vector<Predictor> chosen;
        for (const Predictor& next : singles_) {
            const auto twin = std::ranges::find_if(chosen, [&](const Predictor& known) {
                return tight_fit(known, next.key[0]) && tight_fit(next, known.key[0]);
            });
            if (twin == chosen.end()) {
                chosen.push_back(next);
            } else if (is_clearly_better(*tight_fit(next, twin->key[0]),
                                         *tight_fit(*twin, next.key[0]))) {
                *twin = next;
            }
        }
        return chosen;
    }

    bool is_explained_better(const Dependent& dependent) const {
        return std::ranges::any_of(singles_, [&](const Predictor& other) {
            const VoteFit* better = tight_fit(other, dependent.column);
            return better != nullptr && is_clearly_better(*better, dependent.fit);
        });
    }

    std::vector<Determinant> split_columns(std::vector<Predictor>& chosen) const {
        std::ranges::stable_sort(chosen, std::greater{}, &Predictor::pairs);
        std::vector<Determinant> determinants;
        std::vector<bool> is_taken(width_);
        for (const Predictor& coarsest : chosen) {
            Determinant determinant{coarsest.key, {}};
            for (const Predictor& reverse : singles_) {
                std::optional<Dependent> dependent = coarsest.dependents[reverse.key[0]];
                if (dependent && !is_taken[dependent->column] && !is_explained_better(*dependent)) {
                    is_taken[dependent->column] = true;
                    dependent->identifies = std::ranges::all_of(
                        determinant.key,
                        [&](Position part) { return tight_fit(reverse, part) != nullptr; });
                    determinant.dependents.push_back(*dependent);
                }
            }
            if (!determinant.dependents.empty()) {
                determinants.insert(determinants.begin(), std::move(determinant));
            }
        }
        return determinants;
    }

    bool add_pairs(const std::vector<Determinant>& determinants, std::vector<Predictor>& chosen) {
        std::vector<Position> open = things_.varying;
        for (const Determinant& determinant : determinants) {
            for (const Dependent& dependent : determinant.dependents) {
                std::erase(open, dependent.column);
            }
        }
        std::vector<Position> parts = open;
        std::erase_if(
            parts, [&](Position column) { return 2 * groups_of(column).size() < things_.count; });
        parts.resize(std::min(parts.size(), kPairedColumns));
        const std::size_t before = chosen.size();
        for (std::size_t second = 1; second < parts.size(); ++second) {
            for (std::size_t first = 0; first < second; ++first) {
                add_pair(
                    {std::min(parts[first], parts[second]), std::max(parts[first], parts[second])},
                    open, chosen);
            }
        }
        return chosen.size() > before;
    }

    void add_pair(const Key& key, Positions columns, std::vector<Predictor>& chosen) {
        const Partition groups = Partition::by_column(
            *combined_column(things_.count,
                             std::array{things_.columns[key[0]], things_.columns[key[1]]}),
            NullRule::kDistinct);
        if (2 * (groups.size() - groups.ends.size()) < things_.count) {
            return;
        }
        Predictor pair = predictor(key, groups, columns, kPairNoise);
        // Otherwise one part does the work, and the other only covers up its exceptions.
        const auto needs_both = [&](const std::optional<Dependent>& dependent) {
            return dependent && std::ranges::none_of(key, [&](Position part) {
                       return fit(groups_of(part), dependent->column, kLeastNoiseOfPart)
                           .has_value();
                   });
        };
        if (std::ranges::any_of(pair.dependents, needs_both)) {
            chosen.push_back(std::move(pair));
        }
    }

    const SourceRows& things_;
    std::size_t width_;
    Tally tally_;
    std::vector<Predictor> singles_;
};

}  // namespace

std::vector<Determinant> choose_determinants(const SourceRows& things, std::size_t width) {
    return RuleChooser(things, width).choose();
}

}  // namespace infine
