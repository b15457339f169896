#!/bin/sh
# PDFs need Pango. Installs it where that takes no password, and else prints the command.
# Never fails, since HTML and JSON need no Pango.
python=$1

has_pango() { "$python" -c 'import weasyprint' >/dev/null 2>&1; }
has() { command -v "$1" >/dev/null 2>&1; }

has_pango && exit 0

if has apt-get; then
    install="apt-get update -qq && apt-get install -qq -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
elif has dnf; then install="dnf install -y pango"
elif has apk; then install="apk add pango"
elif has pacman; then install="pacman -S --noconfirm pango"
elif has zypper; then install="zypper install -y libpango-1_0-0"
elif has brew; then
    brew install pango && has_pango && exit 0
    echo 'PDFs need Pango. Run: brew install pango && export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib"' >&2
    exit 0
else
    echo "PDFs need Pango. Install it with your system's package manager." >&2
    exit 0
fi

if [ "$(id -u)" = 0 ]; then
    echo "Installing Pango, which PDFs need" >&2
    DEBIAN_FRONTEND=noninteractive sh -c "$install" >/dev/null
elif sudo -n true 2>/dev/null; then
    echo "Installing Pango, which PDFs need" >&2
    sudo -n sh -c "export DEBIAN_FRONTEND=noninteractive; $install" >/dev/null
fi
has_pango || echo "PDFs need Pango. Install it with: sudo sh -c '$install'" >&2
