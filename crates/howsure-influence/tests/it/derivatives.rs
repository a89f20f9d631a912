use howsure_influence::Derivatives;

use crate::{assert_all_near, plug_in_variance};

#[test]
fn the_variance_has_its_known_derivatives() {
    let found = Derivatives::of(4, plug_in_variance);
    assert_all_near(&found.influence, &[-0.5, -5.5, -9.5, 15.5], 1e-6);
    assert_all_near(&[found.estimate, found.bias], &[9.5, -9.5 / 4.0], 1e-5);
}

#[test]
fn the_city_ratio_has_its_exact_error_and_bias() {
    let text = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/city.csv")).unwrap();
    let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = text.lines().skip(1).map(row).collect();
    let found = Derivatives::of(rows.len(), |weights| {
        let mean =
            |column: usize| rows.iter().zip(weights).map(|(row, weight)| row[column] * weight).sum::<f64>();
        mean(1) / mean(0)
    });
    assert_all_near(
        &[found.estimate, found.standard_error, found.bias],
        &[1.520312, 0.180244, 0.032819],
        1e-6,
    );
}
