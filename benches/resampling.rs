//! Drawing one resample, and dealing one set of folds.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput};
use howsure_resample::{Folds, Resample, Seed, Units, multinomial};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("resampling");
    let mut stream = Seed::new(1).stream();
    for rows in [100, 10_000, 1_000_000] {
        group.throughput(Throughput::Elements(rows as u64));
        let mut counts = vec![0; rows];
        group.bench_function(BenchmarkId::new("counts", rows), |bencher| {
            bencher.iter(|| multinomial(black_box(&mut counts), rows, &mut stream));
        });
        let mut resample = Resample::default();
        group.bench_function(BenchmarkId::new("50 sorted rows", rows), |bencher| {
            bencher.iter(|| {
                resample.draw(rows, 50, &mut stream);
                resample.rows()[0]
            });
        });
        let (units, mut folds) = (Units::from_rows(rows), Folds::default());
        group.bench_function(BenchmarkId::new("10 folds", rows), |bencher| {
            bencher.iter(|| folds.deal(&units, 10, black_box(Seed::new(1))));
        });
    }
    group.finish();
    criterion.final_summary();
}
