//! The Sycor's format programs as text, and its records as CSV, through the real binary.

use std::fs;

use crate::support::{Finished, Sandbox, repository};

fn import(sandbox: &Sandbox, form: impl AsRef<[u8]>) -> Finished {
    sandbox.write("form.txt", form);
    sandbox.run(&["tape", "import", "--form", "form.txt", "form.tap"])
}

/// The CSV for some records, which are given as text.
fn csv(form: &str, records: &str) -> Finished {
    let sandbox = Sandbox::new();
    sandbox.write("form.txt", form);
    sandbox.write("data.txt", records);
    sandbox.run(&["tape", "import", "data.txt", "data.tap"]).success();
    sandbox.run(&["tape", "export", "data.tap", "--csv", "form.txt"])
}

/// Runs a script on a terminal that has loaded the first page of `form.tap`.
fn key(sandbox: &Sandbox, switches: &str, steps: &str) -> Finished {
    let start = "switch program-control=on; key job-select; type \"F1 2\"; key enter; wait 100ms";
    sandbox.write("keys.script", format!("{start}; {steps}\n").replace("; ", "\n"));
    let command = "sycor340 --line none --fast --headless --script keys.script \
                   --tape1 form.tap --tape2 data.tap";
    sandbox.run(&Vec::from_iter(command.split(' ').chain(switches.split_whitespace())))
}

#[test]
fn a_typed_form_is_keyed_at_the_terminal_and_comes_out_as_a_table() {
    let sandbox = Sandbox::new();
    let form = fs::read(repository("tests/samples/cassettes/stock-form.txt")).unwrap();
    assert_eq!(import(&sandbox, form).success().stderr, "");
    let steps = r#"type "710301"; key enter; expect row 4 "[COUNT +]     ■"
        type "040717NUTS, M8"; key tab-skip; type "25"; key enter; expect records tape2 2
        expect cursor 3 9; type "18"; key tab-skip; type "=A1"; key tab-skip; type "40-"; key enter
        expect cursor 3 9; key next-format; expect text "SUM"; key tab-skip; key enter
        expect records tape2 4"#;
    key(&sandbox, "", steps).success();

    for form in ["form.txt", "form.tap"] {
        assert_eq!(
            sandbox.run(&["tape", "export", "data.tap", "--csv", form]).success().stdout,
            "FIELD 1,DATE,PART,WHAT,COUNT,FIELD 6,TOTAL\n\
             DAY,710301,,,,,\n\
             ,,040717,\"NUTS, M8\",25,,\n\
             ,,18,'=A1,-40,,\n\
             ,,,,,SUM,-15\n"
        );
    }
}

#[test]
fn a_form_may_be_typed_in_small_letters_or_copied_from_the_screen() {
    let plain = "[ITEM A]  !\n[COUNT +]  ^\n\n[C]END\n";
    let loose = "\u{FEFF}\r\n[item a]  |   \r\n[Count +]  ¬■  \r\n \t\r\n\r\n[c]end␞";
    for form in [plain, loose] {
        let sandbox = Sandbox::new();
        import(&sandbox, form).success();
        let pages = sandbox.run(&["tape", "export", "form.tap"]).stdout;
        assert_eq!(pages, format!("{:64}[COUNT +]  ^\n[C]END\n", "[ITEM A]  !"));
    }
}

#[test]
fn every_fault_is_named_with_its_place_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    let form = format!(
        "ORDERS\n[NAME]   [QTY Q]  []  !\n\n[A]\t!\n[M]{:61}!\n[N] ■ [M]\n\n{}",
        "",
        "[M] !\n".repeat(9)
    );
    let refused = import(&sandbox, form).exits(1).complains("form.txt has 8 faults");
    let expected = [
        "line 1, column 1: a page must begin",
        "line 2, column 5: the label has no field control",
        "line 2, column 15: the character before ] is not",
        "line 2, column 19: the character before ] is not",
        "line 4, column 4: a tab",
        "line 5, column 65: a row holds 64",
        "line 6, column 7: this comes after",
        "line 16, column 1: a page holds 8 rows",
    ];
    for (line, expected) in refused.stderr.lines().zip(expected) {
        assert!(line.contains(&format!("form.txt: {expected}")), "{line}");
    }
    import(&sandbox, "\n \n").exits(1).complains("has no form in it");
    assert!(!sandbox.path("form.tap").exists());
}

#[test]
fn a_page_may_fill_the_screen_but_for_its_rs() {
    let sandbox = Sandbox::new();
    let page = |last_width| format!("{}[M]{:last_width$}", "[M] !\n".repeat(7), "");
    import(&sandbox, page(61)).exits(1).complains("line 8, column 64: a page holds");
    import(&sandbox, page(60)).success();
    key(&sandbox, "", &format!("expect row 9 \"[M]{:60}■\"; expect cursor 2 4", "")).success();
}

#[test]
fn what_is_legal_but_can_hardly_be_meant_is_imported_with_a_remark() {
    import(&Sandbox::new(), "[NAME A]     \n[TOWN A]____!\n[QTY N]")
        .success()
        .complains("line 1, column 9: this field takes all the rest of its row")
        .complains("line 2, column 9: this text is in a field")
        .complains("line 3, column 7: the last field has no positions");
}

#[test]
fn the_terminal_explains_fmt_in_the_words_of_the_import() {
    for page in ["NAME [M] ", "[NAME] ", "[NAME Q] "] {
        let sandbox = Sandbox::new();
        let refused = import(&sandbox, page).exits(1).stderr;
        let (_, fault) = refused.lines().next().unwrap().split_once("line 1, ").unwrap();
        let (column, words) = fault.split_once(": ").unwrap();
        sandbox.run(&["tape", "import", "form.txt", "form.tap"]).success();
        key(&sandbox, "", "expect lamp fmt on")
            .success()
            .complains(&format!("FMT at row 1, {column} of the form: {words}"));
        sandbox
            .run(&["tape", "export", "form.tap", "--csv", "form.tap"])
            .exits(1)
            .complains(&format!("form.tap: record 1, row 1, {fault}"));
    }
}

#[test]
fn the_terminal_names_the_option_that_a_form_needs() {
    let sandbox = Sandbox::new();
    import(&sandbox, "[M] [PART E]    ").success();
    key(&sandbox, "--set modulo-11=off", "expect lamp fmt on")
        .success()
        .complains("column 11 of the form: control E is not fitted; set modulo-11=on");
}

#[test]
fn no_text_is_taken_for_a_formula_and_no_code_can_act() {
    let records = " =1+1-1.5 1,2-\n@SUM -1-2    -\n-5   5-   1 2-\n+\"␛␍ -        \n";
    assert_eq!(
        csv("[=X M]     [N N]    [SUM +]     ■", records).success().stdout,
        "'=X,N,SUM\n'=1+1,-1.5,\"-1,2\"\n'@SUM,'-1-2,\n'-5,5-,'-1 2\n\"'+\"\"␛␍\",'-,\n"
    );
}

#[test]
fn a_record_that_does_not_fit_is_reported_and_kept_whole() {
    let finished = csv("[C]#[QTY N]  ^■", "#12␍\n#1␍\n␜\n#AB␍\n=12␍\n#12␍X\n#34␍\n")
        .exits(1)
        .complains("data.tap: record 2 does not fit the form: \"#1<CR>\"")
        .complains("4 records did not fit form.txt");
    assert_eq!(
        finished.stdout,
        "FIELD 1,QTY,DOES NOT FIT\n#,12,\n,,#1␍\n,,#AB␍\n,,'=12␍\n,,#12␍X\n#,34,\n"
    );
}

#[test]
fn columns_are_named_by_a_heading_above_them_and_numbered_if_they_repeat() {
    let form = "[PART NO  QTY\n[N]      [N]  !\n[N]      [N]  [NOTE M] \\ ■";
    assert_eq!(
        csv(form, "1     2 3     4 A\tB\n").success().stdout,
        "PART NO,QTY,PART NO 2,QTY 2,NOTE,NOTE 2\n1,2,3,4,A,B\n"
    );
}

#[test]
fn a_field_that_was_routed_elsewhere_is_empty() {
    let table = csv("[A M] [B 2M] [C 4M]  ■", "12\n133\n1233\n").success().stdout;
    assert_eq!(table, "A,B,C\n1,2,\n1,,33\n1,2,33\n");
}

#[test]
fn pages_of_one_shape_take_their_turns_and_copies_of_a_page_count_once() {
    let form = "[*][FROM M] ■\n\n[*][TO M] ■\n\n".repeat(2);
    assert_eq!(csv(&form, "A\nB\nC\n").success().stdout, "FROM,TO\nA,\n,B\nC,\n");
}

#[test]
fn a_record_of_two_blocks_is_one_row() {
    let form = "[M]\n".repeat(5) + "[END N] ■";
    let table = csv(&form, &format!("{:305}7\n", "X")).success().stdout;
    assert!(table.ends_with("END\nX,,,,,7\n"), "{table}");
}
