//! The profile on which a model's tour runs.

use super::Profile;

impl Profile {
    /// The machine that the tour was written for, on the demo, with this profile's console, keys
    /// and records. It has none of this profile's cassettes or cards.
    pub(crate) fn for_tour(&self) -> anyhow::Result<Self> {
        let toured = Self::built_in(self.model.introduction.tour_profile)?;
        let mut settings = toured.settings;
        for (spec, value) in
            self.settings.iter().filter(|(it, _)| !self.model.switches.contains(it))
        {
            settings.set(spec.name, value)?;
        }
        Ok(Self {
            settings,
            placard: self.placard.clone(),
            pace: self.pace,
            printer: self.printer.clone(),
            log: self.log.clone(),
            bindings: self.bindings.clone(),
            macros: self.macros.clone(),
            ..toured
        })
    }
}
