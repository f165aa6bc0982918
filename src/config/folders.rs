//! Where a user's own files live.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, ensure};
use directories::{BaseDirs, ProjectDirs};

use crate::media::has_extension;
use crate::platform::files;
use crate::terminal::notation::printable;

/// The platform's folders for Glasshouse. A user with no home has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Folders {
    config: Option<PathBuf>,
    data: Option<PathBuf>,
}

impl Folders {
    pub(crate) fn of_user() -> Self {
        let folders = ProjectDirs::from("", "", "glasshouse");
        // `directories` heeds these only on Linux, and other systems have no way to move them.
        let find = |variable, usual: fn(&ProjectDirs) -> &Path| {
            let chosen = env::var_os(variable).map(PathBuf::from).filter(|it| it.is_absolute());
            chosen.map(|it| it.join("glasshouse")).or(folders.as_ref().map(usual).map(Into::into))
        };
        Self {
            config: find("XDG_CONFIG_HOME", ProjectDirs::config_dir),
            data: find("XDG_DATA_HOME", ProjectDirs::data_dir),
        }
    }

    #[cfg(test)]
    pub(crate) fn under(root: &Path) -> Self {
        Self { config: Some(root.join("config")), data: Some(root.join("data")) }
    }

    /// Where the profile of this name is saved, or would be.
    pub(crate) fn profile_file(&self, name: &str) -> anyhow::Result<PathBuf> {
        let name = name.strip_suffix(".toml").unwrap_or(name);
        check_name(name, "a profile")?;
        let folder = self.config.as_ref().context(HOMELESS)?.join("profiles");
        Ok(self.file_in("profiles", name).unwrap_or_else(|| folder.join(format!("{name}.toml"))))
    }

    /// A profile's own cassette. The demo has others, so that following its tips never writes
    /// over real work.
    pub(crate) fn own_cassette(
        &self,
        profile: &str,
        drive: usize,
        is_demo: bool,
    ) -> anyhow::Result<PathBuf> {
        let name = format!("{profile}{}-tape{}.tap", if is_demo { "-demo" } else { "" }, drive + 1);
        Ok(self.data.as_ref().context(HOMELESS)?.join("cassettes").join(name))
    }

    /// The socket of a shared run. It is not in the runtime folder, which goes at a log-out.
    pub(crate) fn shared_run(&self, name: &str) -> anyhow::Result<PathBuf> {
        check_name(name, "a shared run")?;
        Ok(self.data.as_ref().context(HOMELESS)?.join("shared").join(name))
    }

    /// Where paper is kept that was not recorded.
    pub(crate) fn paper(&self) -> Option<PathBuf> {
        Some(self.data.as_ref()?.join("paper"))
    }

    /// The name and path of each TOML file in a subfolder of the config folder, by name.
    pub(super) fn files_in(&self, subfolder: &str) -> Vec<(String, PathBuf)> {
        let entries = self.config.iter().flat_map(|config| fs::read_dir(config.join(subfolder)));
        let paths = entries.flatten().flatten().map(|entry| entry.path());
        let mut files: Vec<_> = paths
            .filter(|path| has_extension(path, "toml"))
            .filter_map(|path| Some((path.file_stem()?.to_str()?.to_owned(), path)))
            .filter(|(name, _)| !name.starts_with('.'))
            .collect();
        files.sort();
        files
    }

    /// The user's file of this name, whatever its letter case.
    pub(super) fn file_in(&self, subfolder: &str, name: &str) -> Option<PathBuf> {
        let mut files = self.files_in(subfolder);
        files.retain(|(found, _)| found.eq_ignore_ascii_case(name));
        files.into_iter().max_by_key(|(found, _)| found == name).map(|(_, path)| path)
    }

    /// Whether the user put this file in their config folder, and so vouches for it.
    pub(super) fn holds(&self, file: &Path) -> bool {
        let real = |path: &Path| path.canonicalize().ok();
        let folder = std::path::absolute(file).ok().and_then(|file| real(file.parent()?));
        let config = self.config.as_deref().and_then(real);
        folder.zip(config).is_some_and(|(folder, config)| folder.starts_with(config))
    }
}

const HOMELESS: &str = "there is no home folder to keep files in; set HOME";

/// Refuses a name that would not do as that of a file in one of these folders.
fn check_name(name: &str, of_what: &str) -> anyhow::Result<()> {
    let is_allowed = |character: char| character.is_alphanumeric() || "-_. ".contains(character);
    ensure!(
        name.starts_with(char::is_alphanumeric) && name.chars().all(is_allowed),
        "`{}` cannot name {of_what}; use letters, digits and `-`, starting with a letter",
        printable(name)
    );
    ensure!(
        files::reserved_device(Path::new(name)).is_none(),
        "`{name}` cannot name {of_what}, since it is a device on this system; choose another name"
    );
    Ok(())
}

/// A path that was not written to a shell, with a leading `~` read as a shell would.
pub(crate) fn expand_home(path: &str) -> PathBuf {
    let expanded = Path::new(path).strip_prefix("~").ok().zip(BaseDirs::new());
    expanded.map_or_else(|| path.into(), |(rest, folders)| folders.home_dir().join(rest))
}
