//! `app:` and `host --app`, in front of real programs. Those in Python are left to `.ci/run`.

use std::fs;

use crate::support::{Cable, Console, Sandbox, eventually, repository};

/// It keeps what it reads, and answers a form with a page and anything else with a form.
const GUEST_BOOK: &str = r#"
while read -r event; do
    printf '%s\n' "$event" >> events
    case $event in
        *detach* | *error*) ;;
        *'"name":"STOP"'*) echo "died in $PWD" >&2; exit 3 ;;
        *fields*) n=$((n + 1)); echo '{"display":1,"page":["THANK YOU, GUEST '$n'"]}' ;;
        *) echo '{"display":1,"form":["GUEST BOOK",["NAME ",{"field":"name","width":12}],
            ["WORD ",{"field":"word","width":12,"secret":true}]]}' | tr -d '\n'; echo ;;
    esac
done
"#;

const SIGNED: &str =
    r#"{"event":"entry","display":1,"key":"send","fields":{"name":"ADA!","word":"SESAME"}}"#;

/// How a model is worked.
struct Model {
    profile: &'static str,
    opening: &'static str,
    send: &'static str,
    has_forms: bool,
}

const SDS: Model =
    Model { profile: "sds7555", opening: "", send: "type \"<LF>\"", has_forms: false };
const CDC: Model = Model { profile: "cdc65190", opening: "", send: "key send", has_forms: true };
const B9353: Model = Model { profile: "b9353", ..CDC };
const SYCOR: Model = Model {
    profile: "sycor340",
    opening: "key job-select\ntype \"A\"\nkey enter\n",
    send: "key enter",
    has_forms: false,
};
const MODELS: [Model; 4] = [SDS, CDC, B9353, SYCOR];

/// A script that works any model alike.
struct Visit<'a> {
    model: &'a Model,
    script: String,
}

impl<'a> Visit<'a> {
    fn at(model: &'a Model) -> Self {
        Self { model, script: format!("timeout 50s\n{}", model.opening) }
    }

    fn step(mut self, step: &str) -> Self {
        self.script += &format!("{step}\n");
        self
    }

    /// The pause lets a host in another process finish its write, and so unlock the keyboard.
    fn sees(self, text: &str) -> Self {
        self.step(&format!("expect text \"{text}\"\nwait 200ms"))
    }

    fn sends(self, text: &str) -> Self {
        let send = self.model.send;
        self.step(&format!("type \"{text}\"\n{send}"))
    }

    /// Fills in fields, given each one's label and its text.
    fn fills(mut self, fields: &[(&str, &str)]) -> Self {
        if self.model.has_forms {
            let typed = Vec::from_iter(fields.iter().map(|(_, text)| format!("type \"{text}\"")));
            return self.sees(fields[0].0).step(&typed.join("\nkey tab\n")).step("key send");
        }
        for (label, text) in fields {
            self = self.sees(&format!("{label}:")).sends(text);
        }
        self
    }

    fn signs(self) -> Self {
        self.fills(&[("NAME", "ADA!"), ("WORD", "SESAME")]).sees("THANK YOU")
    }

    #[track_caller]
    fn run(self, sandbox: &Sandbox, line: &str, more: &[&str]) -> String {
        let arguments = [&[self.model.profile, "--fast", "--line", line], more].concat();
        sandbox.run_script(&arguments, &self.script).success().stderr
    }

    #[track_caller]
    fn run_without_fault(self, sandbox: &Sandbox, line: &str) {
        let told = self.run(sandbox, line, &[]);
        assert!(!told.contains("the program"), "{told}");
    }
}

fn with_guest_book() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("book", GUEST_BOOK);
    sandbox
}

/// Waits for the program to have read this many events, and gives their kinds.
#[track_caller]
fn events(sandbox: &Sandbox, count: usize) -> Vec<String> {
    let read = || fs::read_to_string(sandbox.path("events")).ok();
    let text = eventually("events", || read().filter(|text| text.lines().count() >= count));
    text.lines().map(|line| line.split('"').nth(3).unwrap().to_owned()).collect()
}

#[test]
fn every_model_gives_the_same_entry_logs_no_secret_and_can_be_replayed() {
    for model in &MODELS {
        let sandbox = with_guest_book();
        let files = ["--log", "log", "--trace", "run.script"];
        Visit::at(model).signs().run(&sandbox, "app:sh book", &files);
        assert_eq!(events(&sandbox, 3), ["attach", "entry", "detach"], "{}", model.profile);
        assert_eq!(sandbox.read("events").lines().nth(1), Some(SIGNED), "{}", model.profile);
        let log = sandbox.read("log");
        assert!(log.contains("THANK YOU") && !log.contains("SESAME"), "{log}");
        sandbox.run(&["test", "run.script"]).success();
    }
}

#[test]
fn every_model_has_function_keys_and_a_way_out_of_a_form() {
    for model in &MODELS {
        let sandbox = with_guest_book();
        let press = |visit: Visit<'static>, key, stand_in| match model.profile {
            "cdc65190" => visit.step(key),
            _ => visit.sends(stand_in),
        };
        let visit = press(Visit::at(model).sees("NAME"), "key ctrl", "/CANCEL").sees("GUEST 1");
        press(visit, "key f3", "/F3").sees("NAME").run(&sandbox, "app:sh book", &[]);
        let read = sandbox.read("events");
        assert!(read.contains(r#""key":"cancel","fields":{"name":"","word":""}"#), "{read}");
        assert!(read.contains(r#""key":"f3","text":"""#), "{read}");
    }
}

#[test]
fn every_model_says_how_the_program_ended_and_starts_it_again() {
    for model in &MODELS {
        let visit = Visit::at(model).fills(&[("NAME", "STOP"), ("WORD", "X")]).sees(" 3.)");
        let told = visit.sends("").signs().run(&with_guest_book(), "app:sh book", &[]);
        assert!(told.contains("the program wrote to standard error: died in /"), "{told}");
    }
    let told = Visit::at(&CDC).sees("127 (not found)").run(&Sandbox::new(), "app:no-such", &[]);
    assert!(told.contains("no-such"), "{told}");
}

#[test]
fn the_program_has_pipes_and_the_user_s_locale_and_ends_with_the_run() {
    let sandbox = Sandbox::new();
    let program = r#"app:test -p /dev/stdin -a -p /dev/stdout && echo $$ > number &&
        echo '{"display":1,"page":["café '$LC_ALL$LANG'"]}'; trap '' HUP; cat > events; exec sleep 600"#;
    Visit::at(&CDC).sees("cafe C.UTF-8").run(&sandbox, program, &[]);
    assert_eq!(events(&sandbox, 2), ["attach", "detach"]);
    assert!(!fs::exists(format!("/proc/{}", sandbox.read("number").trim())).unwrap());
}

#[test]
fn a_program_that_floods_and_never_reads_holds_up_no_line() {
    let page = r#"{"display":1,"page":["STILL HERE"]}"#;
    let floods =
        ["yes junk", "yes junk >&2", "cat /dev/zero", r#"yes '{"display":1,"print":["X"]}'"#];
    for flood in floods {
        let program = format!(
            "app:{flood} | head -c 2000000 & sleep 0.3; kill $!; echo; echo '{page}'; {flood}"
        );
        let told = Visit::at(&CDC).sees("STILL HERE").run(&Sandbox::new(), &program, &[]);
        assert!(told.len() < 1 << 20, "{flood}: {} bytes", told.len());
    }
}

#[test]
fn a_host_s_program_outlasts_a_hang_up_and_is_told_of_it() {
    for model in &MODELS {
        let sandbox = with_guest_book();
        let serve = ["--fast", "--line", "listen://0", "--app", "sh book"];
        let host = sandbox.start(&[&["host", model.profile], &serve[..]].concat());
        let line = format!("tcp://127.0.0.1:{}", host.port());
        for guest in 1..=2 {
            Visit::at(model).signs().sees(&format!("GUEST {guest}")).run(&sandbox, &line, &[]);
            let expected = ["attach", "entry", "detach"].repeat(guest);
            assert_eq!(events(&sandbox, guest * 3), expected, "{}", model.profile);
        }
    }
}

#[test]
fn a_host_serves_its_program_on_a_port() {
    let sandbox = with_guest_book();
    let cable = Cable::new();
    let [near, far] = &cable.ends;
    let _host = sandbox.start(&["host", "cdc65190", "--fast", "--line", near, "--app", "sh book"]);
    Visit::at(&CDC).signs().run(&sandbox, far, &[]);
    assert_eq!(sandbox.read("events").lines().nth(1), Some(SIGNED));
}

#[test]
fn a_profile_from_elsewhere_may_not_start_a_program() {
    let sandbox = with_guest_book();
    sandbox.write("gift.toml", "format = 1\nmodel = \"b9353\"\nline = \"app:sh book\"");
    sandbox.run_script(&["gift.toml"], "").exits(2).complains("would start a command");
    sandbox.run(&["host", "b9353", "--line", "app:sh"]).exits(2).complains("with --app COMMAND");
}

#[test]
fn the_monitor_has_the_program_s_faults_and_a_kiosk_s_has_no_path() {
    let line = "app:echo /hidden/out; echo /hidden/err >&2; sh book";
    for kiosk in [&[][..], &["--kiosk"]] {
        let sandbox = with_guest_book();
        let arguments = [&["sds7555", "--fast", "--line", line], kiosk].concat();
        let mut console = Console::start(&sandbox, &arguments);
        console.await_text("NAME:");
        console.send("\x1dmonitor\r");
        console.await_text("was refused");
        console.await_text(if kiosk.is_empty() { "error: /hidden/err" } else { "standard error" });
        assert!(console.quit().success());
        assert_eq!(String::from_utf8_lossy(&console.written).contains("hidden"), kiosk.is_empty());
    }
}

#[test]
fn a_kiosk_s_program_goes_on_from_one_visitor_to_the_next() {
    let sandbox = with_guest_book();
    let kiosk = ["sds7555", "--kiosk", "--fast", "--set", "idle-reset=2s", "--line", "app:sh book"];
    let mut console = Console::start(&sandbox, &kiosk);
    for guest in 1..=2 {
        console.await_text("NAME:");
        console.send("ADA\rSESAME\r");
        console.await_text(&format!("GUEST {guest}"));
    }
    assert_eq!(events(&sandbox, 5)[..5], ["attach", "entry", "detach", "attach", "entry"]);
}

fn example(name: &str) -> String {
    format!("app:python3 '{}'", repository(&format!("docs/examples/{name}")))
}

#[test]
#[ignore = "needs python3"]
fn the_manual_s_guest_book_serves_every_model() {
    let page = fs::read_to_string(repository("docs/applications.md")).unwrap();
    let program = page.split("```").find_map(|block| block.strip_prefix("python")).unwrap();
    for model in &MODELS {
        let sandbox = Sandbox::new();
        sandbox.write("guests.py", program);
        let visit = Visit::at(model).fills(&[("NAME", "ADA"), ("TOWN", "LEEDS")]);
        let visit = visit.sees("ADA OF LEEDS").sends("").sees("GUEST BOOK");
        visit.run_without_fault(&sandbox, "app:python3 guests.py");
    }
}

#[test]
#[ignore = "needs python3"]
fn the_board_serves_every_model_and_keeps_what_each_has_posted() {
    let sandbox = Sandbox::new();
    let mut earlier = "WELCOME, BY OPERATOR".to_owned();
    for (model, topic) in MODELS.iter().zip([2, 3, 4, 5]) {
        let subject = model.profile.to_uppercase();
        let post = [("NAME", "ADA"), ("SUBJECT", &subject), ("TEXT", "GOOD"), ("MORE", "DAY")];
        let visit = Visit::at(model).sees(&earlier).sends("POST").fills(&post).sees("POSTED.");
        let visit = visit.sends(&topic.to_string()).sees("GOOD DAY").sends("FIND NOTHING");
        visit.sees("NO MORE TOPICS").run_without_fault(&sandbox, &example("board.py"));
        earlier = format!("{topic} {subject}, BY ADA");
    }
}

#[test]
#[ignore = "needs python3"]
fn a_reply_on_the_board_shows_at_another_display_and_spares_what_is_typed_there() {
    let cluster = Model { profile: "cdc65190-cluster", ..CDC };
    let visit = Visit::at(&cluster).step("station 2").sees("WELCOME").step("type \"HEL\"");
    let visit = visit.step("station 1").sees("WELCOME").sends("1").sees("REPLY,").sends("REPLY");
    let visit = visit.fills(&[("NAME", "ADA"), ("TEXT", "HELLO"), ("MORE", "AGAIN")]);
    let visit = visit.sees("POSTED.").step("station 2").sees("OPERATOR (+1)").sends("P");
    visit.sees("SEARCHES").run_without_fault(&Sandbox::new(), &example("board.py"));
}

#[test]
#[ignore = "needs python3"]
fn the_lander_is_crashed_and_landed_on_every_model() {
    for model in &MODELS {
        let visit = Visit::at(model).sees("TYPE GO").sends("GO").sees("HEIGHT 500");
        let visit = visit.sends("99").sees("NO BURN").sends("0 0 0 0 0 0 0 0").sees("CRATER");
        let visit = visit.sends("GO").sees("HEIGHT 500").sends("0 0 0 0 0 21 21 21 21 8 8");
        let visit = visit.fills(&[("PILOT", "ADA")]).sees("ADA AT 5.3 FT/S");
        visit.run_without_fault(&Sandbox::new(), &example("lander.py"));
    }
}
