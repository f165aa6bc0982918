//! A file for each job: where the models end one, and what becomes of the files.

use std::fs;
use std::time::Duration;

use tempfile::TempDir;

use super::*;
use crate::engine::Clocked;
use crate::host::Service;
use crate::protocol::mode4::{
    Code, Control, DeviceAddress, Frame, Mode, Sequence, SiteAddress, WriteKind,
};
use crate::run::Recorders;
use crate::run::simulation::Simulation;

/// A terminal whose jobs go to a folder of their own.
struct Spool {
    sim: Simulation,
    register: Register,
    folder: TempDir,
}

impl Spool {
    fn new(sim: Simulation) -> Self {
        Self { sim, register: Register::default(), folder: tempfile::tempdir().unwrap() }
    }

    fn splitting(sim: Simulation, name: &str) -> Self {
        let mut this = Self::new(sim);
        this.record_to(name, true).unwrap();
        this
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn record_to(&mut self, name: &str, splits_jobs: bool) -> anyhow::Result<()> {
        let path = self.path(name);
        self.sim.move_switch(0, "split-jobs", if splits_jobs { "on" } else { "off" });
        self.told();
        let Recorders { printers, notices, .. } = &mut self.sim.recorders;
        printers.record_to(&path, Keep::Same, &self.register, notices)
    }

    /// Prints with no model; `|` ends a job.
    fn print(&mut self, text: &str) {
        let Recorders { printers, notices, .. } = &mut self.sim.recorders;
        for character in text.chars() {
            let ops = match character {
                '\n' => &[PrintOp::NewLine][..],
                '|' => &[PrintOp::EndOfJob, PrintOp::MoveTo(0)],
                glyph => &[PrintOp::Glyph(glyph)],
            };
            ops.iter().for_each(|&op| printers.print(0, op, notices));
        }
        printers.update_register(&mut self.register, notices);
    }

    fn told(&mut self) -> String {
        let notices = self.sim.recorders.notices.take();
        let all: String = notices.iter().map(|notice| format!("{}\n", notice.text)).collect();
        all.replace(&self.path("").display().to_string(), "")
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.folder).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn wait(&mut self, seconds: u64) {
        self.sim.wait(Duration::from_secs(seconds));
    }

    /// Sends the CDC's printer a message, and lets it print.
    fn tell_printer(&mut self, control: Control, codes: impl IntoIterator<Item = Code>) {
        let site = SiteAddress(0o160);
        let device = DeviceAddress::parse("142").unwrap();
        let data = Code::spell(codes, Mode::B);
        self.sim.feed(&Frame { site, device, sequence: Sequence::Zero, control, data }.encode());
        self.wait(2);
    }

    fn write(&mut self, text: &str) {
        self.tell_printer(
            Control::Write(WriteKind::Plain),
            Code::from_text(text).chain([Code::E2]),
        );
    }
}

fn bench() -> Simulation {
    Simulation::fast("b9353")
}

#[test]
fn each_job_that_leaves_a_mark_gets_a_file_and_no_line_is_in_two() {
    let mut spool = Spool::splitting(bench(), "a.txt");
    spool.print("ONE\nEND|| \n\n|\nTWO\n|");
    assert_eq!(spool.files(), ["a-0001.txt", "a-0002.txt"]);
    assert_eq!([spool.read("a-0001.txt"), spool.read("a-0002.txt")], ["ONE\nEND\n", "\nTWO\n"]);
    assert_eq!(spool.told(), "printed a-0001.txt\nprinted a-0002.txt\n");
}

#[test]
#[cfg(unix)]
fn a_jobs_pdf_is_whole_as_soon_as_the_job_is() {
    let mut spool = Spool::splitting(bench(), "a.pdf");
    spool.print("ONE|TWO");
    assert_eq!(spool.files(), ["a-0001.pdf", "a-0002.pdf.unfinished.txt"]);
    assert!(fs::read(spool.path("a-0001.pdf")).unwrap().ends_with(b"%%EOF\n"));

    let Recorders { printers, notices, .. } = &mut spool.sim.recorders;
    printers.close(notices);
    assert_eq!(spool.files(), ["a-0001.pdf", "a-0002.pdf"]);
}

#[test]
fn no_job_takes_a_name_that_is_or_was_in_use() {
    let mut spool = Spool::new(bench());
    fs::write(spool.path("a-0007.txt"), "OLD").unwrap();
    spool.register.claim(Use::Trace, &spool.path("a-0008.txt")).unwrap();
    spool.record_to("a.txt", true).unwrap();
    fs::write(spool.path("a-0009.txt"), "").unwrap();

    spool.print("ONE|");
    fs::remove_file(spool.path("a-0010.txt")).unwrap();
    spool.print("TWO");

    assert_eq!(spool.files(), ["a-0007.txt", "a-0009.txt", "a-0011.txt"]);
    let is_free =
        |spool: &Spool| spool.register.check(&Use::Cards, &spool.path("a-0011.txt")).is_ok();
    assert!(!is_free(&spool));
    spool.print("|");
    assert!(is_free(&spool));
}

#[test]
fn the_job_that_a_crash_cut_short_is_pointed_out_and_kept() {
    let mut spool = Spool::new(bench());
    fs::write(spool.path("a-0003.pdf.unfinished.txt"), "OLD").unwrap();
    spool.record_to("a.pdf", true).unwrap();
    assert!(spool.told().ends_with("is in a-0003.pdf.unfinished.txt\n"));
    spool.print("NEW|");
    assert_eq!(spool.files(), ["a-0003.pdf.unfinished.txt", "a-0004.pdf"]);
}

#[test]
fn splitting_can_start_and_stop_in_mid_line_and_a_refusal_changes_nothing() {
    let mut spool = Spool::new(bench());
    spool.record_to("a.txt", false).unwrap();
    spool.print("ONE|\nTWO");
    spool.record_to("a.txt", true).unwrap();
    spool.print("|THREE");
    assert!(spool.record_to("no/such.txt", true).is_err());
    spool.record_to("a.txt", true).unwrap();
    spool.print("!");
    spool.record_to("a.txt", false).unwrap();
    spool.print("|FOUR\n");
    spool.sim.recorders.flush();
    assert_eq!([spool.read("a.txt"), spool.read("a-0001.txt")], ["ONE\nTWO\nFOUR\n", "THREE!\n"]);
}

#[test]
fn the_switch_acts_at_once() {
    let mut spool = Spool::new(bench());
    spool.record_to("a.txt", false).unwrap();
    spool.sim.move_switch(0, "split-jobs", "yes");
    spool.print("ONE");
    spool.sim.move_switch(0, "split-jobs", "off");
    spool.print("|TWO");
    spool.sim.recorders.flush();
    assert_eq!([spool.read("a-0001.txt"), spool.read("a.txt")], ["ONE\n", "TWO"]);
}

#[test]
#[cfg(unix)]
fn a_job_whose_file_cannot_be_made_is_archived_and_the_next_is_tried() {
    let mut spool = Spool::new(bench());
    fs::create_dir(spool.path("out")).unwrap();
    spool.record_to("out/a.txt", true).unwrap();
    spool.sim.recorders.printers.archive = Some(Archive::new(spool.path("kept")));
    spool.print("ONE|");
    spool.told();
    fs::rename(spool.path("out"), spool.path("away")).unwrap();
    fs::write(spool.path("out"), "").unwrap();

    spool.print("TWO|");
    assert_eq!(spool.told().matches("cannot print to out/a.txt").count(), 1);
    let kept = &spool.sim.recorders.printers.archived[0];
    assert_eq!(fs::read_to_string(kept).unwrap(), "TWO\n");

    fs::remove_file(spool.path("out")).unwrap();
    spool.print("THREE|");
    assert_eq!(spool.read("out/a-0002.txt"), "THREE\n");
}

#[test]
fn a_cdcs_job_lasts_from_the_alert_to_the_release_and_a_page_is_one_too() {
    let mut spool = Spool::splitting(Simulation::fast("cdc65190"), "a.txt");
    spool.tell_printer(Control::Alert, []);
    spool.write("ONE");
    spool.sim.type_text(0, "PAGE");
    spool.sim.press(0, "print");
    spool.wait(20);
    spool.write(" TWO");
    assert_eq!(spool.told(), "");

    spool.tell_printer(Control::Write(WriteKind::Plain), [Code::SEND]);
    assert_eq!(spool.told(), "printed a-0001.txt\nprinted a-0002.txt\n");
    assert_eq!(
        [spool.read("a-0001.txt").trim(), spool.read("a-0002.txt").trim()],
        ["ONE TWO", "PAGE"]
    );
}

#[test]
fn a_pause_ends_the_job_of_a_host_that_never_releases_the_cdc_unless_paper_is_out() {
    let mut spool = Spool::splitting(Simulation::fast("cdc65190"), "a.txt");
    spool.write("ONE");
    spool.sim.move_switch(0, "printer-ready", "off");
    spool.wait(600);
    spool.sim.move_switch(0, "printer-ready", "on");
    spool.wait(29);
    assert_eq!(spool.told(), "");
    spool.wait(2);
    assert_eq!(spool.told(), "printed a-0001.txt\n");
    assert_eq!(spool.sim.deadline(), None);
}

#[test]
fn each_report_of_a_b9353s_host_is_one_job() {
    let mut spool = Spool::splitting(Simulation::new("b9353").serving(Service::Demo), "a.txt");
    for job in ["a-0001.txt", "a-0002.txt"] {
        let is_ready = |sim: &mut Simulation| !sim.is_lit(0, "keyboard-lock");
        spool.wait(5);
        assert!(spool.sim.wait_until(Duration::from_secs(60), is_ready));
        spool.sim.type_text(0, "REPORT");
        spool.sim.press(0, "send");
        spool.wait(150);
        assert_eq!(spool.told(), format!("printed {job}\n"));
        let report = spool.read(job);
        assert!(report.contains("1001") && report.contains("END OF REPORT"), "{report}");
    }
}

#[test]
fn a_b9353s_job_ends_once_its_printer_has_stood_for_ten_seconds() {
    let mut spool = Spool::splitting(bench(), "a.txt");
    for _ in 0..2 {
        spool.sim.press(0, "print");
        spool.wait(9);
    }
    assert_eq!(spool.told(), "");
    spool.wait(2);
    assert_eq!(spool.told(), "printed a-0001.txt\n");
}

#[test]
#[cfg(target_os = "linux")]
fn what_a_full_disk_refuses_is_archived_whole_or_else_counted() {
    let listing: String = (0..15_000).map(|line| format!("{line:.<90}\n")).collect();
    for has_archive in [true, false] {
        let mut spool = Spool::new(bench());
        spool.record_to("/dev/full", false).unwrap();
        let archive = has_archive.then(|| Archive::new(spool.path("kept")));
        spool.sim.recorders.printers.archive = archive;
        spool.print(&listing);
        let Recorders { printers, notices, .. } = &mut spool.sim.recorders;
        printers.close(notices);
        let told = spool.told();
        match told.trim_end().rsplit_once("\nthe paper is kept in ") {
            Some((_, kept)) => assert!(has_archive && spool.read(kept) == listing),
            None => {
                assert!(!has_archive && told.contains("15000 lines of paper could not"), "{told}");
            }
        }
    }
}
