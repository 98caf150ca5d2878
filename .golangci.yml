version: "2"
run:
  build-tags: [browser, slurm]
  allow-serial-runners: true
linters:
  enable: [depguard, errorlint, misspell, nilerr, revive, unconvert, unparam, wastedassign]
  exclusions:
    presets: [std-error-handling]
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
        world:
          files: ["${base-path}/models/world/**", "!$test"]
          list-mode: lax
          allow: [dessim.example/dessim.git/sim, dessim.example/dessim.git/models/]
          deny: [{ pkg: dessim.example/dessim.git/, desc: the world knows only the kernel and the network }]
        analytic:
          files: ["${base-path}/validate/exact/**", "${base-path}/validate/formula/**", "${base-path}/internal/solve/**", "!$test"]
          list-mode: lax
          allow:
            - dessim.example/dessim.git/models/network
            - dessim.example/dessim.git/internal/solve/
          deny: [{ pkg: dessim.example/dessim.git/, desc: a formula shares no logic with the simulation }]
        simulated:
          files: ["${base-path}/scenarios/internal/tables/**", "!**/analytic*.go", "!$test"]
          deny:
            - { pkg: dessim.example/dessim.git/validate, desc: only a model's analytic*.go files may use the analytic side }
            - { pkg: dessim.example/dessim.git/internal/solve, desc: only a model's analytic*.go files may use the analytic side }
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
