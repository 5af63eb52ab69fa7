name: cortex-file-handler
# Releases before 2026 do not know `remoteBuild`, and always build on the server.
requiredVersions:
  azd: '>= 1.23.8'
services:
  api:
    project: .
    language: ts
    host: function
    # What `npm run package:azure` stages: compiled code and production dependencies for linux-x64.
    dist: release/app
    remoteBuild: false
    hooks:
      prepackage:
        posix:
          shell: sh
          run: npm run package:azure -- --download-ffmpeg
        windows:
          shell: pwsh
          run: npm.cmd run package:azure -- --download-ffmpeg
