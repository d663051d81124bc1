//! Renames the features that a notation has no way to write.

use crate::model::ids::renamed;
use crate::model::lexicon::{Feature, Lexicon};

/// A lexicon's feature names, fit for one notation.
pub(crate) struct FeatureNames {
    pub categories: Vec<String>,
    licensees: Vec<String>,
}

impl FeatureNames {
    pub fn of(lexicon: &Lexicon, is_fit: impl Fn(&str) -> bool) -> Self {
        Self { categories: renamed(&lexicon.categories, &is_fit), licensees: renamed(&lexicon.licensees, &is_fit) }
    }

    pub fn name(&self, feature: Feature) -> &str {
        feature.name_in(|category| &self.categories[category], |licensee| &self.licensees[licensee])
    }

    /// The name with its sign in front.
    pub fn signed(&self, feature: Feature) -> String {
        feature.signed(self.name(feature))
    }
}
