# Builds binaries, wheels and the source distribution for a version tag, as artifacts. It publishes nothing.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, ubuntu-22.04-arm, macos-15, macos-15-intel, windows-2025]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      - run: rustup update stable && rustup default stable
      - run: cargo test --locked
      - name: Build the binary
        run: |
          cargo install --locked --path crates/krevelen --root bundle --no-track
          cp -r README.md LICENSE-* crates/krevelen-report/fonts/LICENSE-OFL examples bundle/
          case "$RUNNER_OS" in
            Windows) cp tools/launchers/start-krevelen.bat bundle/ ;;
            macOS) cp tools/launchers/start-krevelen.command bundle/ ;;
            *) cp tools/launchers/start-krevelen.command bundle/start-krevelen.sh ;;
          esac
          mkdir dist
          tar -czf "dist/krevelen-${RUNNER_OS}-${RUNNER_ARCH}.tar.gz" -C bundle .
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out dist
          manylinux: auto
      - name: Test the wheel
        run: |
          pip install dist/*.whl pytest pandas polars
          pytest tests/python
      - if: matrix.os == 'ubuntu-22.04'
        run: pipx run maturin sdist --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: dist
