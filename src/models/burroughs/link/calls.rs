//! Answering the host's polls and selections (§I Communication Options; §II Select, Polling).

use super::selection::Selection;
use super::state::{Calling, Link, State};
use crate::models::burroughs::cluster::{Cluster, ScreenSet};
use crate::models::burroughs::loading::Recipients;
use crate::models::burroughs::section::{Phase, Section};
use crate::models::burroughs::switches::MultiSelect;
use crate::protocol::poll_select::{Address, Call, Frame};
use crate::terminal::{Io, NoteKind};

/// Why a call gets no answer.
type Ignored = &'static str;

impl Link {
    pub(super) fn answer(&mut self, io: &mut Io, cluster: &mut Cluster, call: Call) {
        let listed = match std::mem::replace(&mut self.state, State::Passive) {
            State::Calling(calling) => calling.listed,
            _ => None,
        };
        let fitted = cluster.options.multi_select;
        let outcome = match call {
            _ if fitted < option_for(call) => Err("multi-select does not include it"),
            Call::Illegal => {
                io.note_received(NoteKind::Error, call);
                return self.become_idle();
            }
            Call::Select(address) => self.select(io, cluster, call, address, listed),
            Call::Listed(address) => self.list(io, cluster, address, listed),
            _ if listed.is_some() => Err("it cannot end a sequential select"),
            Call::Enquiry => {
                let screen =
                    cluster.monitors().next().map_or(0, |section| section.allocation.number);
                self.select(io, cluster, call, self.rules.unit.of_screen(screen), None)
            }
            Call::Poll(address) => self.poll(io, cluster, address),
            Call::Fast(address) => self.fast_select(io, cluster, address),
            Call::Broadcast(address) => self.force_select(io, cluster, call, address, |_| true),
            Call::Group(address, group) => {
                self.force_select(io, cluster, call, address, |section| {
                    section.allocation.group == Some(group)
                })
            }
            Call::Contention => {
                io.note_received(NoteKind::Message, call);
                return self.enter_contention(io, cluster);
            }
        };
        if let Err(reason) = outcome {
            let kind = if let Call::Poll(_) = call { NoteKind::Idle } else { NoteKind::Message };
            io.note_received(kind, format_args!("{call}: {reason}"));
        }
    }

    /// The screen of this unit that an address names.
    fn addressed_section<'a>(
        &self,
        cluster: &'a Cluster,
        address: Address,
    ) -> Result<&'a Section, Ignored> {
        if !address.is_in_unit(self.rules.unit) {
            return Err("another unit");
        }
        cluster.screen(address.screen()).ok_or("no such screen")
    }

    /// While the printer runs, even a screen with a message answers EOT (§II Print Option).
    fn poll(&mut self, io: &mut Io, cluster: &Cluster, address: Address) -> Result<(), Ignored> {
        let has_message =
            matches!(self.addressed_section(cluster, address)?.phase, Phase::Send { .. });
        if has_message && !cluster.printer.is_running() {
            io.note_received(NoteKind::Message, Call::Poll(address));
            self.send_message(io, cluster, address, NoteKind::Message);
        } else {
            io.note_received(NoteKind::Idle, Call::Poll(address));
            self.transmit(io, Frame::Eot, NoteKind::Idle);
        }
        Ok(())
    }

    fn select(
        &mut self,
        io: &mut Io,
        cluster: &mut Cluster,
        call: Call,
        address: Address,
        listed: Option<Selection>,
    ) -> Result<(), Ignored> {
        // The screen that answers for a list is forced like the rest of it (§I Sequential Select).
        if listed.is_some() && address.is_in_unit(self.rules.unit) {
            force_to_wait(cluster, ScreenSet::default().with(address.screen()));
        }
        let section = match (self.addressed_section(cluster, address), listed) {
            (Ok(section), _) => section,
            (Err(_), Some(listed)) if !listed.is_empty() => {
                self.state = State::Selected(listed);
                return Err("another unit answers for the list");
            }
            (Err(reason), _) => return Err(reason),
        };
        let identification = self.rules.identification(address);
        if let Some(reason) = cluster.why_not_ready(section) {
            let kind = refuse(io, cluster, call, address, reason);
            self.transmit(io, Frame::Nak(identification), kind);
            self.become_idle();
        } else {
            io.note_received(NoteKind::Message, call);
            self.transmit(io, Frame::Ack(identification), NoteKind::Message);
            let selection = listed.unwrap_or(Selection::new(Recipients::One));
            self.state = State::Selected(selection.naming(address).answered_by(address));
        }
        Ok(())
    }

    /// Adds a screen to a sequential select, and forces it to wait (§II Sequential Select).
    fn list(
        &mut self,
        io: &mut Io,
        cluster: &mut Cluster,
        address: Address,
        listed: Option<Selection>,
    ) -> Result<(), Ignored> {
        let own = self.addressed_section(cluster, address).map(|section| section.allocation.number);
        let listed = listed.unwrap_or(Selection::new(Recipients::Many));
        let listed = Some(if own.is_ok() { listed.naming(address) } else { listed });
        self.state = State::Calling(Calling { listed, ..Calling::default() });
        force_to_wait(cluster, ScreenSet::default().with(own?));
        io.note_received(NoteKind::Idle, Call::Listed(address));
        Ok(())
    }

    fn fast_select(
        &mut self,
        io: &mut Io,
        cluster: &mut Cluster,
        address: Address,
    ) -> Result<(), Ignored> {
        let call = Call::Fast(address);
        let section = self.addressed_section(cluster, address)?;
        // A screen that is not waiting keeps silent (§I Communication Options). Paging or a
        // running printer refuses the block with NAK (§I Display Options, System Options).
        if section.is_waiting() || cluster.why_closed(section).is_some() {
            io.note_received(NoteKind::Message, call);
            let selection = Selection::new(Recipients::One).naming(address).answered_by(address);
            self.state = State::Selected(selection);
        } else {
            refuse(io, cluster, call, address, "not ready to receive");
        }
        Ok(())
    }

    /// A broadcast or group select, which takes its screens whichever unit it names (§I Broadcast
    /// Select, Group Select).
    fn force_select(
        &mut self,
        io: &mut Io,
        cluster: &mut Cluster,
        call: Call,
        address: Address,
        is_member: impl Fn(&Section) -> bool,
    ) -> Result<(), Ignored> {
        let members = cluster.screens_where(is_member);
        if members.is_empty() {
            return Err("no screen is in that group");
        }
        io.note_received(NoteKind::Message, call);
        force_to_wait(cluster, members);
        let selection = Selection::of(members);
        let is_own = self.addressed_section(cluster, address).is_ok();
        self.state =
            State::Selected(if is_own { selection.answered_by(address) } else { selection });
        Ok(())
    }
}

fn option_for(call: Call) -> MultiSelect {
    match call {
        Call::Broadcast(_) => MultiSelect::Broadcast,
        Call::Group(..) => MultiSelect::Group,
        Call::Listed(_) => MultiSelect::Sequential,
        _ => MultiSelect::None,
    }
}

fn force_to_wait(cluster: &mut Cluster, screens: ScreenSet) {
    let free = cluster.screens_where(|section| {
        screens.contains(section.allocation.number) && cluster.why_closed(section).is_none()
    });
    cluster.sections_in(free).for_each(Section::wait);
}

/// Lights the alarm. A host keeps calling until it is accepted, so later refusals are routine.
fn refuse(io: &mut Io, cluster: &mut Cluster, call: Call, address: Address, why: &str) -> NoteKind {
    let was_lit = cluster.light_alarm(address.screen());
    let kind = if was_lit { NoteKind::Idle } else { NoteKind::Message };
    io.note_received(kind, format_args!("{call}: {why}"));
    kind
}
