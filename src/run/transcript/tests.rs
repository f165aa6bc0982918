use std::time::Duration;

use crate::engine::Input;
use crate::host::Service;
use crate::run::simulation::Simulation;
use crate::terminal::{Announcement, Secret, Station};

#[test]
fn a_secret_field_is_left_out_and_the_rest_of_its_form_is_kept() {
    for terminal in ["cdc65190", "b9353"] {
        let mut sim = Simulation::fast(terminal).serving(Service::Demo);
        sim.wait(Duration::from_secs(2));
        sim.type_text(0, "NEW");
        sim.press(0, "send");
        sim.wait(Duration::from_secs(2));
        let first = sim.screen(0).cursor.unwrap();
        let fields = vec![(first.row, first.column..first.column + 3)];
        let secret = Secret { fields, ..Secret::default() };
        let announcement = Announcement { secret, new_rows: 0..24, continues: false };
        sim.engine.handle(Input::Announce(Station(0), announcement)).unwrap();
        sim.type_text(0, "QZXJW");
        sim.press(0, "send");
        let kept = sim.kept(0);
        assert!(!kept.contains("QZX") && kept.contains("JW"), "{terminal}: {kept}");
    }
}
