//! The three ways to a least-squares fit: the SVD, the normal equations, and folds that share them.

use criterion::{BenchmarkId, Criterion};
use howsure::ml::{LeastSquares, Synthetic};
use howsure::{Folds, Learner, Seed, Split};

fn main() -> howsure::Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("least squares");
    let learner = LeastSquares::new();
    for rows in [100, 10_000] {
        let data = Synthetic::Linear.sample(rows, 3.0, 1)?;
        let (split, mut folds) = (Split::new(vec![1; rows], vec![0]), Folds::default());
        folds.deal(data.units(), 10, Seed::new(1));
        let mut predictions = vec![0.0; rows];
        group.bench_function(BenchmarkId::new("SVD", rows), |bencher| {
            bencher.iter(|| learner.fit(&data).unwrap());
        });
        group.bench_function(BenchmarkId::new("normal equations", rows), |bencher| {
            bencher.iter(|| learner.predict(&data, &split, &mut predictions[..1]).unwrap());
        });
        group.bench_function(BenchmarkId::new("10 folds", rows), |bencher| {
            bencher.iter(|| learner.predict_folds(&data, &folds, &mut predictions).unwrap());
        });
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
