{
  # CMakeLists.txt builds the same addon from the same list, native/sources.txt.
  "targets": [
    {
      "target_name": "lshaped",
      "sources": ["<!@(node -p \"require('fs').readFileSync('native/sources.txt', 'utf8').trim()\")"],
      "include_dirs": ["native", "<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": [
        "NAPI_VERSION=8",
        "NAPI_CPP_EXCEPTIONS",
        "NODE_ADDON_API_CPP_EXCEPTIONS_ALL",
        "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS",
      ],
      "cflags!": ["-fno-exceptions"],
      "cflags_cc!": ["-fno-exceptions"],
      # Fused multiply-adds would make results depend on the processor.
      "cflags_cc": ["-std=c++17", "-O3", "-ffp-contract=off", "-fvisibility=hidden"],
      "xcode_settings": {
        "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
        "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
        "CLANG_CXX_LANGUAGE_STANDARD": "c++17",
        "MACOSX_DEPLOYMENT_TARGET": "11.0",
        "OTHER_CPLUSPLUSFLAGS": ["-O3", "-ffp-contract=off"],
      },
      "msvs_settings": {"VCCLCompilerTool": {"ExceptionHandling": 1}},
      "conditions": [
        ["OS=='win'", {"defines!": ["_HAS_EXCEPTIONS=0"]}],
        # A tarball takes the addon to other machines, so it carries its C++ library and asks little of their glibc.
        # Some distributions install no static library, and their compiler then prints no path.
        ["OS=='linux'", {
          "sources": ["native/binding/old_glibc.cpp"],
          "ldflags": [
            "<!@(${CXX:-g++} -print-file-name=libstdc++.a | sed -n 's|^/.*|-static-libstdc++|p')",
            "-Wl,--exclude-libs=ALL,--gc-sections",
            "-Wl,--wrap=exp2,--wrap=pthread_create,--wrap=pthread_join,--wrap=__libc_single_threaded",
          ],
        }],
      ],
    }
  ]
}
