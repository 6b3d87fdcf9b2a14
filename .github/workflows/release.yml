name: Release

# A tag makes a draft release. A run by hand only builds and tests.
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
        include:
          - { target: linux-x64, runner: ubuntu-24.04 }
          - { target: linux-arm64, runner: ubuntu-24.04-arm }
          - { target: macos-x64, runner: macos-15-intel }
          - { target: macos-arm64, runner: macos-15 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    env:
      FILE: aq-${{ matrix.target }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - run: npx -y deno@2.9.6 task build
      - name: Install it outside the checkout, and run the main job
        run: |
          cp dist/aq "$RUNNER_TEMP/$FILE"
          cd "$RUNNER_TEMP"
          "./$FILE" install bin
          PATH="$PWD/bin:$PATH" bash "$GITHUB_WORKSPACE/tests/install/main_job.sh" 10010
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: test "$(dist/aq --version)" = "aq ${GITHUB_REF_NAME#v}"
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ env.FILE }}
          path: ${{ runner.temp }}/${{ env.FILE }}
          if-no-files-found: error

  release:
    if: github.event_name == 'push'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - run: sha256sum aq-* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes aq-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
