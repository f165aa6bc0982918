//! Content of any size, on each kind of display.

use proptest::prelude::*;

use super::*;
use crate::host::application::Reply;
use crate::seeded::seeded;

fn limits() -> impl Strategy<Value = DisplayLimits> {
    let b9353 = DisplayLimits { memory: 858, reply_memory: 144, ..SMALL_B9353 };
    let without_forms = DisplayLimits { has_forms: false, ..SMALL_B9353 };
    prop::sample::select(vec![CDC, b9353, SMALL_B9353, without_forms, SDS, SYCOR])
}

/// Text with no letters, which tells it from all that fitting adds.
fn texts(longest: usize) -> impl Strategy<Value = String> {
    let run = (prop::sample::select(vec!["@", "$", " "]), 1..40_usize);
    prop::collection::vec(run, 0..6).prop_map(move |runs| {
        let text: String = runs.into_iter().map(|(it, count)| it.repeat(count)).collect();
        text.chars().take(longest).collect()
    })
}

fn forms() -> impl Strategy<Value = Form> {
    let field = (1..120_usize, texts(120), any::<bool>()).prop_map(|(width, value, is_secret)| {
        let value = value.replace('@', "1").chars().take(width).collect();
        Part::Field { width, value, is_secret }
    });
    let part = prop_oneof![2 => texts(150).prop_map(Part::Label), 1 => field];
    prop::collection::vec(prop::collection::vec(part, 0..4), 0..30).prop_map(Form::of)
}

fn assert_fits(limits: &DisplayLimits, content: &Content) {
    let (held, rows) = match content {
        Content::Page(page) if page.reply == Reply::More && limits.has_place_for_more => {
            (limits.holds(&page.rows), page.rows.len())
        }
        Content::Page(page) => (limits.holds(page.all_rows()), page.all_rows().len()),
        Content::Form(form) if limits.has_forms => {
            (limits.holds_of_form(form.rows.iter()), form.rows.len())
        }
        other => panic!("{other:?} cannot be shown"),
    };
    assert_eq!(held, rows, "too much:\n{}", text(content));
    assert!(text(content).lines().all(|row| limits.spell(row) == row));
}

fn marks(text: &str) -> usize {
    text.matches('@').count()
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn all_of_a_page_is_shown_once(limits in limits(), rows in prop::collection::vec(texts(200), 0..40)) {
        let mut operator = Operator::at(limits, Content::Page(Page::of(rows.clone())));
        let mut seen = String::new();
        while let Some(content) = operator.poll() {
            assert_fits(&limits, &content);
            seen += &text(&content);
            operator.send("");
        }
        prop_assert_eq!(marks(&seen), marks(&rows.concat()));
        prop_assert_eq!(operator.application.take_entries().len(), 1);
    }

    #[test]
    fn all_of_a_form_is_shown_and_gives_one_entry(limits in limits(), form in forms()) {
        let typed = |value: &str| value.replace('1', "%").trim_end().to_owned();
        let wanted: Vec<_> = form.fields().map(|field| typed(field.value)).collect();
        let whole = Content::Form(form);
        let mut operator = Operator::at(limits, whole.clone());
        let mut seen = String::new();
        let mut answers = wanted.iter();
        while let Some(content) = operator.poll() {
            assert_fits(&limits, &content);
            seen += &text(&content);
            match content {
                Content::Form(shown) => operator.fill(shown.fields().map(|field| typed(field.value))),
                Content::Page(Page { reply: Reply::More, .. }) => operator.send(""),
                _ => operator.send(answers.next().map_or("", String::as_str)),
            }
        }
        prop_assert!(marks(&seen) >= marks(&text(&whole)));
        prop_assert_eq!(operator.application.take_values(), (Key::Send, wanted));
    }

    #[test]
    fn whatever_happens_all_that_is_shown_fits(
        limits in limits(),
        form in forms(),
        steps in prop::collection::vec((0..9_u8, 0..9_usize), 0..30),
    ) {
        let typed = ["", "/BACK", "/BLANK", "/F3", "//SEND", "/SEND $$", "é\n/", "/", "/CANCEL"];
        let count = form.fields().count();
        let mut operator = Operator::at(limits, Content::Form(form.clone()));
        for (step, choice) in steps {
            match step {
                0 => operator.application.give(Content::Form(form.clone())),
                1 => _ = operator.fitted.withdraw(FIRST),
                2 => operator.fitted.attach(Time::START, FIRST, limits),
                3..6 => operator.send(typed[choice]),
                _ => operator.fill(vec![typed[choice]; choice]),
            }
            while let Some(content) = operator.poll() {
                assert_fits(&limits, &content);
            }
        }
        for (_, entry) in operator.application.take_entries() {
            if let Entry::Fields { values, .. } = entry {
                prop_assert_eq!(values.len(), count);
            }
        }
    }
}
