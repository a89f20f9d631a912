use howsure_bootstrap::{Allocation, BiasCorrected};
use howsure_core::plan::Design;

fn loops(allocation: Allocation) -> [usize; 4] {
    [allocation.resamples(), allocation.runs_each(), allocation.inner_resamples(), allocation.resample_size()]
}

#[test]
fn the_optimal_rule_gives_the_allocation_of_table_3() {
    for observations in [50, 100, 10_000] {
        assert_eq!(loops(Allocation::optimal(observations, 1000).unwrap()), [50, 5, 4, 20]);
    }
}

#[test]
fn the_earlier_rule_takes_two_runs_and_half_the_resample_size() {
    assert_eq!(loops(Allocation::earlier_paper(100, 1000).unwrap()), [25, 2, 10, 20]);
    assert_eq!(loops(Allocation::earlier_paper(100, 4000).unwrap()), [50, 2, 20, 40]);
}

#[test]
fn both_rules_spend_about_the_budget_on_resamples_no_larger_than_the_data() {
    for observations in [3, 10, 75, 1000, 1_000_000] {
        for budget in [24, 100, 999, 31_623, 10_000_000] {
            for (rule, cost) in [(Allocation::optimal as fn(_, _) -> _, 1), (Allocation::earlier_paper, 2)] {
                let [resamples, runs, inner, size] = loops(rule(observations, budget).unwrap());
                let each = cost * runs * inner;
                assert!((resamples * each).abs_diff(budget) <= each / 2, "{observations} {budget}");
                assert!(size <= observations && resamples.min(runs).min(inner).min(size) >= 2);
            }
        }
    }
}

#[test]
fn the_real_cost_counts_both_deeper_levels_and_the_control() {
    let design = BiasCorrected::new(&[100, 250], Allocation::optimal(100, 1000).unwrap());
    assert_eq!(design.resample_sizes(), [20, 50]);
    assert_eq!(design.runs(), 50 * 5 * (1 + 2 * 4) + 50);
    assert_eq!(design.control_variates(false).runs(), 50 * 5 * (1 + 2 * 4));
}

#[test]
fn unusable_allocations_are_refused() {
    for [a, b, c, size] in [[1, 1, 1, 2], [2, 0, 1, 2], [2, 1, 0, 2], [2, 1, 1, 1], [usize::MAX, 2, 2, 2]] {
        assert!(Allocation::new(a, b, c, size).is_err());
    }
    assert!(Allocation::optimal(100, 15).is_err() && Allocation::earlier_paper(100, 23).is_err());
}
