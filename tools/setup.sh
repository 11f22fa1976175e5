# Sourced by the scripts beside it. Installs only what is missing, and says so.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv="$root/.venv"

debian_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "Not Debian: make sure that you have the equivalents of: $*" >&2
        return
    fi
    local missing=() package sudo=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing Debian packages: ${missing[*]}"
    ((EUID == 0)) || sudo=(sudo)
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# mesa-vulkan-drivers holds lavapipe, which is used only where there is no GPU.
runtime_packages=(libvulkan1 mesa-vulkan-drivers)
# PyPI has the shader compiler for x86-64 only.
[[ $(uname -m) == x86_64 ]] || runtime_packages+=(glslang-tools)
python3 -c 'import ensurepip' 2>/dev/null || runtime_packages+=(python3-venv)

# Debian keeps the shared library of its own Python, which `gltex-vk run` loads, apart.
python_library_package() {
    python3 -c 'import sys
if sys.base_prefix == "/usr": print("libpython%d.%d" % sys.version_info[:2])'
}

# python_packages EXTRAS: the project in .venv, with extras such as "[dev]".
python_packages() {
    local stamp="$venv/installed$1"
    cmp -s "$root/pyproject.toml" "$stamp" && return
    echo "Installing gltex-vk$1 and its Python dependencies into $venv"
    [[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -e "$root$1"
    cp "$root/pyproject.toml" "$stamp"
}
