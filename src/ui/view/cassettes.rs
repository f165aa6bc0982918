//! The cassette drives: drawn beside the screen where there is room, and otherwise a row of text.

use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, BorderType, Widget};
use unicode_width::UnicodeWidthStr;

use crate::terminal::notation::printable;
use crate::terminal::{DriveView, Motion, Time};
use crate::ui::theme::{CassetteLook, STRONG};

const SMALL_HEIGHT: u16 = 5;
const LARGE_HEIGHT: u16 = 11;
const NARROWEST: u16 = 13;
const WIDEST: u16 = 31;

/// The room of a drive in a row of text.
const TEXT_WIDTH: u16 = 39;

/// A spoke goes through these as its reel turns forward.
const SPOKES: [char; 4] = ['|', '\\', '-', '/'];
const STEP: Duration = Duration::from_millis(125);

/// How far the reels have turned by now, if any is turning.
pub(super) fn reel_step(drives: &[DriveView], now: Time) -> Option<u32> {
    let is_moving = drives.iter().any(|drive| drive.motion != Motion::Still);
    is_moving.then(|| ((now - Time::START).as_millis() / STEP.as_millis()) as u32)
}

pub(super) fn time_of_step(step: u32) -> Time {
    Time::START + STEP * step
}

/// The width that so many cassettes take of this room, if they can be drawn in it.
pub(super) fn width_in(count: usize, width: u16, height: u16) -> Option<u16> {
    let count = u16::try_from(count).ok().filter(|&count| count > 0)?;
    let side_by_side = count * (WIDEST + 1) - 1;
    if width >= side_by_side && height >= LARGE_HEIGHT {
        return Some(side_by_side);
    }
    (width >= NARROWEST && height >= count * SMALL_HEIGHT).then_some(width.min(WIDEST))
}

pub(super) fn draw(
    drives: &[DriveView],
    step: u32,
    area: Rect,
    frame: &mut Buffer,
    look: CassetteLook,
) {
    let count = drives.len() as u16;
    for (drive, index) in drives.iter().zip(0..).filter(|_| !area.is_empty()) {
        let name = format!("Tape {}", index + 1);
        let place = if area.height == 1 {
            let width = TEXT_WIDTH.min(area.width / count);
            Rect { x: area.x + index * width, width, ..area }
        } else if area.width >= count * WIDEST && area.height >= LARGE_HEIGHT {
            Rect { x: area.x + index * (WIDEST + 1), width: WIDEST, height: LARGE_HEIGHT, ..area }
        } else {
            let spare = area.height - count * SMALL_HEIGHT;
            Rect { y: area.y + index * (SMALL_HEIGHT + spare.min(1)), height: SMALL_HEIGHT, ..area }
        };
        match place.height {
            1 => describe(drive, &name, place.width).render(place, frame),
            _ => draw_cassette(drive, &name, step, place, frame, look),
        }
    }
}

fn describe(drive: &DriveView, name: &str, width: u16) -> Line<'static> {
    if drive.label.is_none() {
        return Line::raw(format!("{name} empty"));
    }
    let count = counter(drive);
    let motion = motion(drive);
    let room = usize::from(width).saturating_sub(name.len() + count.len() + "  WRITE  ".len());
    Line::raw(format!("{name} {} {count} {motion}", label(drive, room)))
}

fn draw_cassette(
    drive: &DriveView,
    name: &str,
    step: u32,
    area: Rect,
    frame: &mut Buffer,
    look: CassetteLook,
) {
    let shell = Block::bordered().border_type(BorderType::Rounded).title(format!(" {name} "));
    if drive.label.is_none() {
        let middle = Rect { y: area.y + area.height / 2, height: 1, ..area };
        Line::raw("empty").centered().render(middle, frame);
        return shell.render(area, frame);
    }
    shell.style(look.shell).render(area, frame);
    let is_large = area.height == LARGE_HEIGHT && area.width == WIDEST;
    let inside = area.inner(Margin::new(if area.width == WIDEST { 2 } else { 1 }, 1));
    let width = usize::from(inside.width);

    let spoke = match drive.motion {
        Motion::Still => SPOKES[drive.position % SPOKES.len()],
        Motion::Reading | Motion::Writing => SPOKES[step as usize % SPOKES.len()],
        Motion::Backing | Motion::Rewinding => SPOKES[!step as usize % SPOKES.len()],
    };
    let hub = if is_large { format!("│ {spoke} │") } else { format!("({spoke})") };
    // The window shows the tape pass from the left reel to the right.
    let window = width.saturating_sub(2 * hub.width() + if is_large { 2 } else { 0 });
    let wound = window * 2 / 3;
    let taken_up = (wound * drive.position).div_ceil(drive.blocks.max(1)).min(wound);
    let reels = Line::from_iter([
        Span::styled(hub.clone(), STRONG),
        Span::styled("=".repeat(wound - taken_up), look.tape),
        Span::raw(" ".repeat(window - wound)),
        Span::styled("=".repeat(taken_up), look.tape),
        Span::styled(hub, STRONG),
    ]);
    let sticker = |text: &str| Line::styled(text.to_owned(), look.label);
    let label = label(drive, width);
    let count = counter(drive);
    let motion = motion(drive);
    let state = match width.checked_sub(count.len() + motion.len()) {
        Some(gap @ 1..) => Line::raw(format!("{count}{:gap$}{motion}", "")),
        _ => Line::raw(count),
    };
    let rows = if is_large {
        let rim = |rim: &str| Line::styled(format!("{rim}{:window$}{rim}", ""), STRONG);
        let blank = Line::default();
        let guides = Line::raw("/  o    ===    o  \\");
        let bridge = Line::raw("_".repeat(guides.width() - 2));
        vec![
            sticker(&label),
            sticker(""),
            blank,
            rim("╭───╮"),
            reels,
            rim("╰───╯"),
            state,
            bridge,
            guides,
        ]
    } else {
        vec![sticker(&label), reels, state]
    };
    Text::from(rows).centered().render(inside, frame);
}

/// The end of a long label is what tells it from the others.
fn label(drive: &DriveView, room: usize) -> String {
    let label = drive.label.as_deref().unwrap_or_default();
    let label = printable(label.strip_suffix(".tap").unwrap_or(label));
    if label.width() <= room {
        return label.into_owned();
    }
    let mut tails = label.char_indices().map(|(start, _)| &label[start..]);
    format!("…{}", tails.find(|tail| tail.width() < room).unwrap_or_default())
}

fn counter(drive: &DriveView) -> String {
    format!("{}/{}", drive.position, drive.blocks)
}

fn motion(drive: &DriveView) -> &'static str {
    match drive.motion {
        Motion::Still if drive.write_protected => "PROT",
        Motion::Still => "",
        Motion::Reading => "READ",
        Motion::Writing => "WRITE",
        Motion::Backing => "BACK",
        Motion::Rewinding => "REW",
    }
}
