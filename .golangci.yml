version: "2"
run:
  build-tags: [browser, slurm, mutation]
  allow-serial-runners: true
linters:
  enable: [depguard, errorlint, misspell, nilerr, revive, unconvert, unparam, wastedassign]
  exclusions:
    presets: [std-error-handling]
    rules:
      # This version misses methods that are called only through a generic interface.
      - { linters: [unused], path: 'validate/internal/frontier/(packed|wide)\.go' }
  settings:
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: var-naming
        - name: indent-error-flow
        - name: context-as-argument
        - name: error-strings
        - name: unreachable-code
    # Imports point one way; docs/architecture.md draws the layers.
    depguard:
      rules:
        kernel:
          files: ["${base-path}/sim/**", "!$test"]
          list-mode: lax
          allow: [dessim.example/dessim.git/sim]
          deny: [{ pkg: dessim.example/dessim.git/, desc: the kernel knows no network }]
        data:
          files: ["${base-path}/models/network/**", "${base-path}/scenarios/result/**", "!$test"]
          deny: [{ pkg: dessim.example/dessim.git/, desc: plain data imports nothing }]
        simulated:
          files: ["${base-path}/models/**", "${base-path}/internal/duration/**", "${base-path}/internal/renewal/**", "${base-path}/internal/rare/**", "${base-path}/internal/maxflow/**", "${base-path}/internal/sliced/**", "${base-path}/internal/witness/**", "!$test"]
          deny:
            - { pkg: dessim.example/dessim.git/validate, desc: a simulation shares no logic with the formula that checks it }
            - { pkg: dessim.example/dessim.git/scenarios, desc: a model knows no scenario }
            - { pkg: github.com/BurntSushi/toml, desc: a model knows no TOML }
        analytic:
          files: ["${base-path}/validate/*/**", "!$test"]
          list-mode: lax
          allow: [dessim.example/dessim.git/models/network, dessim.example/dessim.git/validate/internal/, dessim.example/dessim.git/internal/progress]
          deny: [{ pkg: dessim.example/dessim.git/, desc: a formula shares no logic with the simulation }]
        wiring:
          files: ["${base-path}/scenarios/internal/**", "!**/tables/*/analytic*.go", "!**/internal/explain/**", "!$test"]
          deny:
            - { pkg: dessim.example/dessim.git/validate/, desc: only a table's analytic*.go files may use the analytic side }
        formats:
          files: ["${base-path}/scenarios/formats/**", "!$test"]
          list-mode: lax
          allow:
            - dessim.example/dessim.git/models/network
            - dessim.example/dessim.git/scenarios/formats/
            - dessim.example/dessim.git/internal/text
          deny: [{ pkg: dessim.example/dessim.git/, desc: file formats know only the network }]
        study:
          files: ["${base-path}/scenarios/internal/study/**", "${base-path}/scenarios/internal/config/**", "!$test"]
          deny:
            - { pkg: dessim.example/dessim.git/scenarios/internal/tables, desc: the frame knows no model }
            - { pkg: dessim.example/dessim.git/scenarios$, desc: scenarios wires the frame }
        report:
          files: ["${base-path}/internal/report/**", "!$test"]
          list-mode: lax
          allow:
            - dessim.example/dessim.git/scenarios/result
            - dessim.example/dessim.git/internal/report
            - dessim.example/dessim.git/internal/text
          deny: [{ pkg: dessim.example/dessim.git/, desc: a report is made from results alone }]
formatters:
  enable: [gofmt]
