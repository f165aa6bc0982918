//! A PDF written a page at a time, so that its length costs almost no memory.

mod page;
mod typeface;

use std::io::{self, Write};

use pdf_writer::{Chunk, Name, Ref, TextStr};

use self::page::{Form, Page};
use self::typeface::Font;
use super::Stationery;
use super::line::Line;
use crate::terminal::PrinterSpec;

const HEADER: &[u8] = b"%PDF-1.5\n%\x80\x80\x80\x80\n";

// The objects that are written last. After them in number come the pages and the fonts.
const CATALOG: Ref = Ref::new(1);
const PAGE_TREE: Ref = Ref::new(2);
const INFO: Ref = Ref::new(3);
const BACKGROUND: Ref = Ref::new(4);
const FIXED_OBJECTS: usize = 4;

pub(super) struct Document<W> {
    file: Objects<W>,
    form: Form,
    page: Page,
    pages: Vec<Ref>,
}

impl<W: Write> Document<W> {
    pub(super) fn new(mut out: W, spec: &PrinterSpec, stationery: Stationery) -> io::Result<Self> {
        out.write_all(HEADER)?;
        let mut file = Objects { out, length: HEADER.len(), offsets: vec![0; FIXED_OBJECTS] };
        let form = Form::new(spec, stationery);
        let background = form.background(stationery.stock);
        file.write(BACKGROUND, |chunk| _ = chunk.stream(BACKGROUND, &background))?;
        Ok(Self { file, form, page: Page::new(form), pages: Vec::new() })
    }

    /// Adds a line. One that is wider than the paper is folded.
    pub(super) fn add(&mut self, line: &Line) -> io::Result<()> {
        let places: Vec<_> = line.places().collect();
        let columns = self.form.columns;
        let folds = places.last().map_or(0, |last| last[0].column / columns);
        let mut rest = places.as_slice();
        for fold in 0..=folds {
            let row;
            (row, rest) = rest.split_at(rest.partition_point(|at| at[0].column / columns == fold));
            self.page.add_row(row);
            if self.page.is_full() {
                self.turn_page()?;
            }
        }
        if line.ending.ends_form() { self.turn_page() } else { Ok(()) }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.pages.is_empty() && self.page.is_blank()
    }

    /// Writes the page, unless it is blank, and starts the next.
    fn turn_page(&mut self) -> io::Result<()> {
        let page = std::mem::replace(&mut self.page, Page::new(self.form));
        if page.is_blank() {
            return Ok(());
        }
        let id = self.file.new_id()?;
        let contents = self.file.new_id()?;
        self.file.write(contents, |chunk| _ = chunk.stream(contents, &page.finish()))?;
        self.file.write(id, |chunk| {
            chunk.page(id).parent(PAGE_TREE).contents_array([BACKGROUND, contents]);
        })?;
        self.pages.push(id);
        Ok(())
    }

    pub(super) fn finish(mut self) -> io::Result<W> {
        self.turn_page()?;
        let count = i32::try_from(self.pages.len()).map_err(io::Error::other)?;
        // Each is an object of its own: Poppler looks a font up by its number, even if it has none.
        let mut font_ids = Vec::new();
        for font in Font::ALL {
            let id = self.file.new_id()?;
            self.file.write(id, |chunk| font.describe(chunk.indirect(id)))?;
            font_ids.push((font.name(), id));
        }
        self.file.write(PAGE_TREE, |chunk| {
            let mut tree = chunk.pages(PAGE_TREE);
            tree.kids(self.pages).count(count).media_box(self.form.bounds());
            tree.resources().fonts().pairs(font_ids);
        })?;
        self.file.write(INFO, |chunk| {
            chunk.indirect(INFO).dict().pair(Name(b"Producer"), TextStr("Glasshouse"));
        })?;
        self.file.write(CATALOG, |chunk| {
            let mut catalog = chunk.indirect(CATALOG).dict();
            catalog.pair(Name(b"Type"), Name(b"Catalog")).pair(Name(b"Pages"), PAGE_TREE);
        })?;
        self.file.finish()
    }
}

/// The numbered objects of a file. `pdf_writer::Pdf` would hold them all in memory.
struct Objects<W> {
    out: W,
    length: usize,
    /// Where each object starts, from number 1 on.
    offsets: Vec<usize>,
}

impl<W: Write> Objects<W> {
    fn new_id(&mut self) -> io::Result<Ref> {
        self.offsets.push(0);
        i32::try_from(self.offsets.len()).map(Ref::new).map_err(io::Error::other)
    }

    fn write(&mut self, id: Ref, object: impl FnOnce(&mut Chunk)) -> io::Result<()> {
        let mut chunk = Chunk::new();
        object(&mut chunk);
        self.offsets[id.get() as usize - 1] = self.length;
        self.length += chunk.len();
        self.out.write_all(chunk.as_bytes())
    }

    /// Writes the cross-reference table and the trailer.
    fn finish(self) -> io::Result<W> {
        let Self { mut out, length, offsets } = self;
        let size = offsets.len() + 1;
        let root = CATALOG.get();
        let info = INFO.get();
        write!(out, "xref\n0 {size}\n0000000000 65535 f\r\n")?;
        offsets.iter().try_for_each(|offset| write!(out, "{offset:010} 00000 n\r\n"))?;
        writeln!(out, "trailer\n<< /Size {size} /Root {root} 0 R /Info {info} 0 R >>")?;
        writeln!(out, "startxref\n{length}\n%%EOF")?;
        Ok(out)
    }
}
