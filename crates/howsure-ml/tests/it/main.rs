//! The learners, against scikit-learn, exact values and naive implementations.

mod awkward;
mod categories;
mod exact;
mod naive;
mod properties;
mod shipped;
mod support;
