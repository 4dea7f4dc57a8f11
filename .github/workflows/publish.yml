# Checks every change, puts main's site on GitHub Pages, and gives each tag such as v0.3.0 its downloads.
name: Check and publish

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      # A newer clippy has new warnings, and those are denied.
      - run: rustup toolchain install 1.95.0 --profile minimal --component clippy,rustfmt && rustup default 1.95.0
      - run: .ci/run
      - uses: actions/upload-pages-artifact@v5
        with:
          path: dist
      - uses: actions/upload-artifact@v7
        with:
          name: download-single-file
          path: dist/quartweave.html
          if-no-files-found: error

  pages:
    if: github.ref == 'refs/heads/main'
    needs: check
    runs-on: ubuntu-24.04
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  binaries:
    if: github.ref_type == 'tag'
    strategy:
      matrix:
        include:
          # A static binary, since clusters often have an old C library.
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-musl, program: quartweave }
          - { os: macos-latest, target: aarch64-apple-darwin, program: quartweave }
          - { os: macos-latest, target: x86_64-apple-darwin, program: quartweave }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, program: quartweave.exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      TARGET: ${{ matrix.target }}
      PROGRAM: ${{ matrix.program }}
    steps:
      - uses: actions/checkout@v7
      - run: rustup target add "$TARGET"
      - run: cargo build --release --locked --target "$TARGET"
      # An archive keeps the program's permission to run, which a bare download would lose.
      - run: |
          cp "target/$TARGET/release/$PROGRAM" .
          tar -czf "quartweave-$TARGET.tar.gz" "$PROGRAM" LICENSE
      - uses: actions/upload-artifact@v7
        with:
          name: download-${{ matrix.target }}
          path: quartweave-${{ matrix.target }}.tar.gz
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [check, binaries]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - name: The tag must name the version in Cargo.toml
        run: grep -qxF "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - uses: actions/download-artifact@v8
        with:
          pattern: download-*
          merge-multiple: true
          path: downloads
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes downloads/*
        env:
          GH_TOKEN: ${{ github.token }}
