//! Starting the system's shell on a pseudo console or on pipes, in a job that ends with this process.

use std::ffi::{OsStr, OsString};
use std::io::{self, PipeReader, PipeWriter};
use std::os::windows::io::{AsHandle, AsRawHandle, BorrowedHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::Command;
use std::{env, ptr};

use windows_sys::Win32::Foundation::{FALSE, STILL_ACTIVE};
use windows_sys::Win32::System::Console::{COORD, ClosePseudoConsole, CreatePseudoConsole, HPCON};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
    SetInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::LibraryLoader::{GetModuleHandleW, GetProcAddress};
use windows_sys::Win32::System::Threading::{
    CREATE_NO_WINDOW, CREATE_SUSPENDED, CREATE_UNICODE_ENVIRONMENT, CreateProcessW,
    DeleteProcThreadAttributeList, EXTENDED_STARTUPINFO_PRESENT, GetExitCodeProcess,
    InitializeProcThreadAttributeList, PROC_THREAD_ATTRIBUTE_PSEUDOCONSOLE, PROCESS_INFORMATION,
    ResumeThread, STARTF_USESTDHANDLES, STARTUPINFOEXW, TerminateProcess,
    UpdateProcThreadAttribute,
};
use windows_sys::{s, w};

use crate::platform::windows::calls::{check, own, wide};

pub(super) struct PseudoConsole(HPCON);

impl PseudoConsole {
    /// With its keyboard and its screen.
    pub(super) fn open(rows: i16, columns: i16) -> io::Result<(Self, PipeWriter, PipeReader)> {
        let (input, keyboard) = io::pipe()?;
        let (screen, output) = io::pipe()?;
        let size = COORD { X: columns, Y: rows };
        let mut console = 0;
        let input = input.as_raw_handle();
        let output = output.as_raw_handle();
        // SAFETY: the pipes are open, and it takes copies of them.
        match unsafe { CreatePseudoConsole(size, input, output, 0, &mut console) } {
            0.. => Ok((Self(console), keyboard, screen)),
            failure => Err(io::Error::from_raw_os_error(failure)),
        }
    }
}

impl Drop for PseudoConsole {
    fn drop(&mut self) {
        // SAFETY: it is open, and is not used again.
        unsafe { ClosePseudoConsole(self.0) };
    }
}

pub(super) struct Child {
    process: OwnedHandle,
    /// Holds it and all that it starts.
    job: OwnedHandle,
}

impl Child {
    pub(super) fn spawn(command: &str, console: &PseudoConsole) -> io::Result<Self> {
        let job = new_job()?;
        let (process, thread) = create_suspended(command, console)?;
        // SAFETY: the handles are open.
        unsafe {
            check(AssignProcessToJobObject(job.as_raw_handle(), process.as_raw_handle()))
                .inspect_err(|_| _ = TerminateProcess(process.as_raw_handle(), 1))?;
            ResumeThread(thread.as_raw_handle());
        }
        Ok(Self { process, job })
    }

    /// It has a hidden console, so that it cannot reach this one. It joins the job only once it is
    /// running, which is long before the shell is ready to start anything.
    pub(super) fn on_pipes(
        command: &str,
        input: PipeReader,
        output: PipeWriter,
        errors: PipeWriter,
    ) -> io::Result<Self> {
        let job = new_job()?;
        let mut shell = Command::new(shell());
        shell.raw_arg(shell_arguments(command)).creation_flags(CREATE_NO_WINDOW);
        let mut child = shell.stdin(input).stdout(output).stderr(errors).spawn()?;
        // SAFETY: the handles are open.
        check(unsafe { AssignProcessToJobObject(job.as_raw_handle(), child.as_raw_handle()) })
            .inspect_err(|_| _ = child.kill())?;
        Ok(Self { process: child.into(), job })
    }

    /// Its exit status, if it has ended.
    pub(super) fn status(&self) -> Option<u32> {
        let mut status = 0;
        // SAFETY: the handle is open.
        check(unsafe { GetExitCodeProcess(self.process.as_raw_handle(), &mut status) }).ok()?;
        Some(status).filter(|status| status.cast_signed() != STILL_ACTIVE)
    }

    pub(super) fn kill(&self) {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.job.as_raw_handle(), 1) };
    }
}

impl AsHandle for Child {
    fn as_handle(&self) -> BorrowedHandle<'_> {
        self.process.as_handle()
    }
}

fn new_job() -> io::Result<OwnedHandle> {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    let kind = JobObjectExtendedLimitInformation;
    let size = size_of_val(&limits) as u32;
    // SAFETY: the handle is new, and the limits are of that kind and size.
    unsafe {
        let job = own(CreateJobObjectW(ptr::null(), ptr::null()))?;
        check(SetInformationJobObject(
            job.as_raw_handle(),
            kind,
            (&raw const limits).cast(),
            size,
        ))?;
        Ok(job)
    }
}

/// The process and its first thread.
fn create_suspended(
    command: &str,
    console: &PseudoConsole,
) -> io::Result<(OwnedHandle, OwnedHandle)> {
    let shell = shell();
    let mut line = wide(command_line(&shell, command));
    let shell = wide(shell);
    let environment = environment();
    let mut startup = STARTUPINFOEXW::default();
    startup.StartupInfo.cb = size_of_val(&startup) as u32;
    // With none given, it uses the console's, and not this process's redirected ones.
    startup.StartupInfo.dwFlags = STARTF_USESTDHANDLES;
    let mut started = PROCESS_INFORMATION::default();
    let mut size = 0;
    // SAFETY: the list has the room that the first call asks for, and like the strings outlasts
    // the calls that use it. The handles are new.
    unsafe {
        InitializeProcThreadAttributeList(ptr::null_mut(), 1, 0, &mut size);
        let mut room = vec![0_usize; size.div_ceil(size_of::<usize>())];
        let list = room.as_mut_ptr().cast();
        startup.lpAttributeList = list;
        check(InitializeProcThreadAttributeList(list, 1, 0, &mut size))?;
        let outcome = check(UpdateProcThreadAttribute(
            list,
            0,
            PROC_THREAD_ATTRIBUTE_PSEUDOCONSOLE as usize,
            console.0 as _,
            size_of::<HPCON>(),
            ptr::null_mut(),
            ptr::null(),
        ))
        .and_then(|()| {
            check(CreateProcessW(
                shell.as_ptr(),
                line.as_mut_ptr(),
                ptr::null(),
                ptr::null(),
                FALSE,
                EXTENDED_STARTUPINFO_PRESENT | CREATE_UNICODE_ENVIRONMENT | CREATE_SUSPENDED,
                environment.as_ptr().cast(),
                ptr::null(),
                (&raw const startup).cast(),
                &mut started,
            ))
        });
        DeleteProcThreadAttributeList(list);
        outcome?;
        Ok((own(started.hProcess)?, own(started.hThread)?))
    }
}

/// By its whole path, or a `cmd.exe` in the working folder would be taken for it.
fn shell() -> OsString {
    env::var_os("ComSpec").unwrap_or_else(|| r"C:\Windows\System32\cmd.exe".into())
}

fn shell_arguments(command: &str) -> String {
    format!("/d /s /c \"{command}\"")
}

/// Plain `sh` is the system's own shell, so that a profile means the same everywhere.
fn command_line(shell: &OsStr, command: &str) -> String {
    let shell = format!("\"{}\"", shell.display());
    let through_shell = |command: &str| format!("{shell} {}", shell_arguments(command));
    let line = if command == "sh" { shell.clone() } else { through_shell(command) };
    // Wine gives a program its pseudo console, but no standard streams on it.
    if is_wine() { through_shell(&format!("{line} <CON >CON 2>CON")) } else { line }
}

fn is_wine() -> bool {
    // SAFETY: both names end in a NUL, and every process has that library.
    unsafe { GetProcAddress(GetModuleHandleW(w!("ntdll")), s!("wine_get_version")) }.is_some()
}

/// This process's, with `TERM=dumb` for programs that come from Unix.
fn environment() -> Vec<u16> {
    let replaced = ["TERM", "LINES", "COLUMNS"];
    let kept =
        env::vars_os().filter(|(name, _)| !replaced.iter().any(|it| name.eq_ignore_ascii_case(it)));
    let mut all = Vec::from_iter(kept.chain([("TERM".into(), "dumb".into())]));
    all.sort_by_cached_key(|(name, _)| name.to_ascii_uppercase());
    let entries = all.into_iter().flat_map(|(name, value)| wide([name, value].join("=".as_ref())));
    entries.chain([0]).collect()
}
