# Builds the sdist, and for each system one abi3 wheel and an app, and keeps them with the run.
# It publishes nothing. pyproject.toml has cibuildwheel's settings.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheels:
    strategy:
      fail-fast: false
      matrix:
        runner:
          - ubuntu-24.04
          - ubuntu-24.04-arm
          - macos-15-intel
          - macos-15
          - windows-2025
          - windows-11-arm
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install "cibuildwheel==4.4.*"
      - run: python -m cibuildwheel --output-dir dist
      - uses: actions/upload-artifact@v6
        with:
          name: wheel-${{ matrix.runner }}
          path: dist/*.whl
          if-no-files-found: error

  sdist:
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: pipx run build --sdist
      - uses: actions/upload-artifact@v6
        with:
          name: sdist
          path: dist/*.tar.gz
          if-no-files-found: error

  apps:
    strategy:
      fail-fast: false
      matrix:
        include:
          # An app runs on no older glibc than it was built on.
          - { runner: ubuntu-24.04, container: "debian:12" }
          - { runner: macos-15-intel }
          - { runner: macos-15 }
          - { runner: windows-2025 }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - if: runner.os == 'Linux'
        run: |
          apt-get update
          apt-get install -y --no-install-recommends gcc python3-dev python3-venv xz-utils \
            libegl1 libgl1 libfontconfig1 libdbus-1-3 libglib2.0-0 libgssapi-krb5-2 \
            libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 \
            libwayland-client0 libwayland-cursor0 libwayland-egl1
          python3 -m venv .venv
          echo "$PWD/.venv/bin" >>"$GITHUB_PATH"
      - if: runner.os != 'Linux'
        uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - run: python -m pip install ".[app]"
      - run: python -m build_support.app
      - name: Check that it is at most 150 MB
        run: test "$(cat dist/livecvd-* | wc -c)" -le 150000000
      - name: Unpack it, and run the demo
        if: runner.os == 'Linux'
        run: |
          tar -xf dist/livecvd-*.tar.xz -C /tmp
          env -i /tmp/livecvd/livecvd demo /tmp/demo.mp4 --backend native
      - name: Copy it from the disk image, and run the demo
        if: runner.os == 'macOS'
        run: |
          hdiutil attach -readonly -mountpoint /tmp/image dist/livecvd-*.dmg
          ditto /tmp/image/livecvd.app /tmp/livecvd.app
          codesign --verify --deep --strict /tmp/livecvd.app
          plutil -extract NSCameraUsageDescription raw /tmp/livecvd.app/Contents/Info.plist
          /tmp/livecvd.app/Contents/MacOS/livecvd demo /tmp/demo.mp4 --backend native
      - name: Install it, run the demo and the window, and remove it
        if: runner.os == 'Windows'
        run: python tests/check_windows_app.py dist/livecvd-*-setup.exe
      - uses: actions/upload-artifact@v6
        with:
          name: app-${{ matrix.runner }}
          path: dist/livecvd-*
          compression-level: 0
          if-no-files-found: error
