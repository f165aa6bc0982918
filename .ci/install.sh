# shellcheck shell=bash
# Installing what the checks need.

# from_debian PACKAGE...
from_debian() {
  dpkg -s "$@" >/dev/null 2>&1 && return
  local sudo=sudo
  [ "$(id -u)" != 0 ] || sudo=
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# with_conda NAME "PACKAGE..." -- COMMAND...
# Runs a command with packages from conda-forge, which are kept in the cache folder under NAME.
with_conda() {
  local prefix="${XDG_CACHE_HOME:-$HOME/.cache}/glasshouse-ci/$1" packages
  read -ra packages <<<"$2"
  if [ "$(cat "$prefix/packages" 2>/dev/null)" != "$2" ]; then
    command -v micromamba >/dev/null || { echo "install micromamba, for $2" >&2; return 1; }
    micromamba create -y -q -p "$prefix" -c conda-forge "${packages[@]}"
    echo "$2" >"$prefix/packages"
  fi
  shift 3
  PATH="$prefix/bin:$PATH" "$@"
}
