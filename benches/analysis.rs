//! Whole analyses at their default budgets, on one thread.

use criterion::{BenchmarkId, Criterion};
use howsure::ml::{LeastSquares, Synthetic};
use howsure::sim::Inventory;
use howsure::{BuiltinStatistic, Input, Loss, Method, Settings};

fn main() -> howsure::Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let data = Synthetic::Linear.sample(100, 3.0, 1)?;
    let demand = [Input::new("demand", data.target().iter().map(|value| value.abs()).collect::<Vec<_>>())?];
    let inventory = Inventory::new(20.0, 45.0)?;
    for method in [Method::Auto, Method::BiasCorrected] {
        let settings = Settings::new().method(method).threads(1).seed(1);
        let mut group = criterion.benchmark_group("analysis");
        group.bench_function(BenchmarkId::new("prediction error", method), |bencher| {
            bencher.iter(|| {
                howsure::prediction_error(&LeastSquares::new(), &data, Loss::Squared, &settings).unwrap()
            });
        });
        group.bench_function(BenchmarkId::new("inventory", method), |bencher| {
            bencher.iter(|| howsure::simulation(&inventory, &demand, &settings).unwrap());
        });
        group.bench_function(BenchmarkId::new("mean", method), |bencher| {
            bencher.iter(|| howsure::bootstrap(&BuiltinStatistic::Mean, &demand, &settings).unwrap());
        });
    }
    criterion.final_summary();
    Ok(())
}
