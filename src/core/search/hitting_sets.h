// The minimal hitting sets of a hypergraph that is known only in part.
//
// This is MMCS (Murakami and Uno), with edges that arrive during the search, as in HPIValid
// (Birnick et al.). No restart is needed. A set is pruned when a vertex u in it has no edge of its
// own. The same set without u lies in a branch that is finished, so it either holds an answer or
// misses a known edge, and that edge would be u's.
#pragma once

#include <cstddef>
#include <deque>
#include <vector>

#include "core/model/dependency_list.h"
#include "core/runtime/interrupts.h"

namespace infine {

// `judge(chosen, missed)` is asked about each minimal hitting set of the known edges. It either
// accepts it, or adds to `missed` at least one edge that the set does not hit.
template <typename Set, typename Judge>
class HittingSets {
  public:
    HittingSets(std::size_t max_size, Judge judge) : max_size_(max_size), judge_(judge) {}

    void enumerate(Vec<Set> edges, const Set& vertices) {
        Level& root = levels_.emplace_back();
        root.unhit = std::move(edges);
        root.candidates = vertices;
        if ((root.unhit.empty() && accepts(0)) || max_size_ == 0) {
            return;
        }
        descend(0);
    }

  private:
    // The state after choosing as many vertices as the level's depth.
    struct Level {
        Vec<Set> unhit;
        // For each chosen vertex in turn, the edges that it alone hits.
        Vec<Set> own_edges;
        Vec<std::size_t> own_ends;
        Set candidates;
        Set branches;
    };

    bool accepts(std::size_t depth) {
        missed_.clear();
        judge_(Positions(chosen_), missed_);
        for (std::size_t level = 0; level <= depth && !missed_.empty(); ++level) {
            make_room(levels_[level].unhit, missed_.size());
            levels_[level].unhit.insert(levels_[level].unhit.end(), missed_.begin(), missed_.end());
        }
        return missed_.empty();
    }

    // Tries each vertex that hits all remaining edges. One that succeeds is in no deeper answer.
    void try_last_vertices(std::size_t depth) {
        Level& level = levels_[depth];
        Set last = level.candidates;
        for (std::size_t index = 0; index < level.unhit.size() && !last.empty(); ++index) {
            last = last & level.unhit[index];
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
        for (std::size_t index = 0; index < level.unhit.size() && fewest > 0; ++index) {
            const Set hitters = level.unhit[index] & level.candidates;
            if (const std::size_t size = hitters.size(); size < fewest) {
                fewest = size;
                level.branches = hitters;
            }
        }
    }

    void descend(std::size_t depth) {
        Level& level = levels_[depth];
        throttle_.advance(Set::kCapacity / 64 * (level.unhit.size() + level.own_edges.size()) + 64);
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

    // Fills the next level. Returns false if it has no candidate left.
    bool choose(std::size_t vertex, const Level& level, Level& next) {
        throttle_.advance(Set::kCapacity / 64 * (level.unhit.size() + level.own_edges.size()));
        next.candidates = level.candidates;
        next.own_edges.clear();
        next.own_ends.clear();
        std::size_t begin = 0;
        for (const std::size_t end : level.own_ends) {
            keep_own(next, std::span(level.own_edges).subspan(begin, end - begin), vertex, false);
            begin = end;
        }
        keep_own(next, level.unhit, vertex, true);
        if (next.candidates.empty()) {
            return false;
        }
        next.unhit.clear();
        for (const Set& edge : level.unhit) {
            if (!edge.has(vertex)) {
                next.unhit.push_back(edge);
            }
        }
        return true;
    }

    // A vertex that is in all of a chosen one's own edges would make that one redundant.
    static void keep_own(Level& next, std::span<const Set> edges, std::size_t vertex, bool hit) {
        Set in_all = next.candidates;
        for (const Set& edge : edges) {
            if (edge.has(vertex) == hit) {
                next.own_edges.push_back(edge);
                in_all = in_all & edge;
            }
        }
        next.own_ends.push_back(next.own_edges.size());
        next.candidates = next.candidates - in_all;
    }

    std::size_t max_size_;
    Judge judge_;
    std::deque<Level> levels_;
    std::vector<Position> chosen_;
    Vec<Set> missed_;
    InterruptThrottle throttle_;
};

}  // namespace infine
