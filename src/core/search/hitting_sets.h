// This file enumerates the minimal hitting sets of a hypergraph that is known only in part. The
// algorithm is MMCS (Murakami and Uno, 2014), with edges that arrive during the search, as in
// HPIValid (Birnick et al., 2020).
//
// The search is depth first. It picks an uncovered edge, which no chosen vertex hits, and branches
// on that edge's candidate vertices. Its invariant is that every chosen vertex has a critical edge,
// which no other chosen vertex hits, so the chosen set is minimal. A set that covers all known
// edges goes to the caller, who accepts it or supplies edges that it misses. The time can be
// exponential in the number of vertices, as can the number of answers.
//
// New edges need no restart. A set is pruned when a vertex u in it has no critical edge. The same
// set without u lies in a finished branch, so it either contains an answer or misses a known edge,
// and that edge would be critical for u.
#pragma once

#include <array>
#include <bit>
#include <cassert>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "core/model/dependency_list.h"
#include "core/runtime/interrupts.h"

namespace infine {

// A ColumnSet is a fixed-width bitset. The search is compiled for a few widths, so most views use
// one word.
template <std::size_t kWords>
class ColumnSet {
  public:
    static constexpr std::size_t kCapacity = 64 * kWords;

    ColumnSet() = default;
    // Takes the members below 64 from the bits of a word.
    explicit ColumnSet(std::uint64_t bits) : words_{bits} {}

    bool has(std::size_t column) const { return (words_[word_of(column)] & bit(column)) != 0; }
    void add(std::size_t column) { words_[word_of(column)] |= bit(column); }
    void remove(std::size_t column) { words_[word_of(column)] &= ~bit(column); }

    bool empty() const {
        Word any = 0;
        for (const Word word : words_) {
            any |= word;
        }
        return any == 0;
    }

    std::size_t size() const {
        std::size_t count = 0;
        for (const Word word : words_) {
            count += std::popcount(word);
        }
        return count;
    }

    // Returns the smallest member.
    std::size_t first() const {
        assert(!empty());
        std::size_t index = 0;
        while (kWords > 1 && words_[index] == 0) {
            ++index;
        }
        return 64 * index + std::countr_zero(words_[index]);
    }

    ColumnSet operator&(const ColumnSet& other) const {
        return combine(other, [](Word a, Word b) { return a & b; });
    }
    ColumnSet operator|(const ColumnSet& other) const {
        return combine(other, [](Word a, Word b) { return a | b; });
    }
    ColumnSet operator-(const ColumnSet& other) const {
        return combine(other, [](Word a, Word b) { return a & ~b; });
    }
    bool is_subset_of(const ColumnSet& other) const { return (*this - other).empty(); }
    auto operator<=>(const ColumnSet&) const = default;

  private:
    using Word = std::uint64_t;

    static std::size_t word_of(std::size_t column) { return kWords == 1 ? 0 : column / 64; }
    static Word bit(std::size_t column) { return Word{1} << (column % 64); }

    template <typename Operation>
    ColumnSet combine(const ColumnSet& other, Operation operation) const {
        ColumnSet result;
        for (std::size_t index = 0; index < kWords; ++index) {
            result.words_[index] = operation(words_[index], other.words_[index]);
        }
        return result;
    }

    std::array<Word, kWords> words_{};
};

// `validate(chosen, missed)` is called on each minimal hitting set of the known edges. It accepts
// the set by leaving `missed` empty, or adds at least one edge that the set does not hit.
template <typename Set, typename Validate>
class HittingSets {
  public:
    HittingSets(std::size_t max_size, Validate validate)
        : max_size_(max_size), validate_(validate) {}

    void enumerate(Vec<Set> edges, const Set& vertices) {
        Level& root = levels_.emplace_back();
        root.uncovered = std::move(edges);
        root.candidates = vertices;
        if ((root.uncovered.empty() && accepts(0)) || max_size_ == 0) {
            return;
        }
        descend(0);
    }

  private:
    // A Level is the state of the search after as many vertices are chosen as the level's depth.
    struct Level {
        Vec<Set> uncovered;
        // The critical edges are grouped by chosen vertex, and critical_ends has the end of each
        // group.
        Vec<Set> critical_edges;
        Vec<std::size_t> critical_ends;
        Set candidates;
        Set branches;
    };

    bool accepts(std::size_t depth) {
        missed_.clear();
        validate_(Positions(chosen_), missed_);
        assert(std::ranges::none_of(missed_, [&](const Set& edge) {
            return !chosen_.empty() && edge.has(chosen_.back());
        }));
        for (std::size_t level = 0; level <= depth && !missed_.empty(); ++level) {
            make_room(levels_[level].uncovered, missed_.size());
            levels_[level].uncovered.insert(levels_[level].uncovered.end(), missed_.begin(),
                                            missed_.end());
        }
        return missed_.empty();
    }

    // A candidate that hits all uncovered edges completes a hitting set. If that set is accepted,
    // the candidate is dropped, because no larger set with it would be minimal.
    void try_last_vertices(std::size_t depth) {
        Level& level = levels_[depth];
        Set last = level.candidates;
        for (std::size_t index = 0; index < level.uncovered.size() && !last.empty(); ++index) {
            last = last & level.uncovered[index];
        }
        while (!last.empty()) {
            const std::size_t vertex = last.first();
            last.remove(vertex);
            chosen_.push_back(Position(vertex));
            if (accepts(depth)) {
                level.candidates.remove(vertex);
            }
            chosen_.pop_back();
            for (const Set& edge : missed_) {
                last = last & edge;
            }
        }
    }

    // Branching on the edge with the fewest candidates keeps the tree narrow.
    void choose_branches(Level& level) {
        std::size_t fewest = SIZE_MAX;
        for (std::size_t index = 0; index < level.uncovered.size() && fewest > 0; ++index) {
            const Set hitters = level.uncovered[index] & level.candidates;
            if (const std::size_t size = hitters.size(); size < fewest) {
                fewest = size;
                level.branches = hitters;
            }
        }
    }

    void descend(std::size_t depth) {
        Level& level = levels_[depth];
        throttle_.advance(
            Set::kCapacity / 64 * (level.uncovered.size() + level.critical_edges.size()) + 64);
        try_last_vertices(depth);
        if (depth + 1 == max_size_) {
            return;
        }
        if (levels_.size() == depth + 1) {
            levels_.emplace_back();
        }
        choose_branches(level);
        level.candidates = level.candidates - level.branches;
        while (!level.branches.empty()) {
            const std::size_t vertex = level.branches.first();
            level.branches.remove(vertex);
            if (choose(vertex, level, levels_[depth + 1])) {
                chosen_.push_back(Position(vertex));
                descend(depth + 1);
                chosen_.pop_back();
            }
            level.candidates.add(vertex);
        }
    }

    // Fills the next level for the choice of `vertex`. Returns false if that level has no candidate
    // left.
    bool choose(std::size_t vertex, const Level& level, Level& next) {
        throttle_.advance(Set::kCapacity / 64 *
                          (level.uncovered.size() + level.critical_edges.size()));
        next.candidates = level.candidates;
        next.critical_edges.clear();
        next.critical_ends.clear();
        std::size_t begin = 0;
        for (const std::size_t end : level.critical_ends) {
            keep_critical(next, std::span(level.critical_edges).subspan(begin, end - begin), vertex,
                          false);
            begin = end;
        }
        keep_critical(next, level.uncovered, vertex, true);
        if (next.candidates.empty()) {
            return false;
        }
        next.uncovered.clear();
        for (const Set& edge : level.uncovered) {
            if (!edge.has(vertex)) {
                next.uncovered.push_back(edge);
            }
        }
        return true;
    }

    // Keeps the edges that are critical for one chosen vertex once `vertex` is added: those that
    // contain `vertex` if it is that vertex itself, and otherwise those that do not. A candidate
    // that is in all of those edges would make that vertex redundant, so the candidate is dropped.
    static void keep_critical(Level& next, std::span<const Set> edges, std::size_t vertex,
                              bool contains_vertex) {
        Set in_all = next.candidates;
        for (const Set& edge : edges) {
            if (edge.has(vertex) == contains_vertex) {
                next.critical_edges.push_back(edge);
                in_all = in_all & edge;
            }
        }
        next.critical_ends.push_back(next.critical_edges.size());
        next.candidates = next.candidates - in_all;
    }

    std::size_t max_size_;
    Validate validate_;
    std::deque<Level> levels_;
    std::vector<Position> chosen_;
    Vec<Set> missed_;
    InterruptThrottle throttle_;
};

}  // namespace infine
