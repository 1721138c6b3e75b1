version: "2"
linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - gocritic
    - misspell
    - revive
    - unconvert
    - unparam
  settings:
    # The layers of docs/architecture.md: each rule lists what its files may import of this module.
    depguard:
      rules:
        phrase:
          files: ["!$test", "${config-path}/internal/phrase/**"]
          deny: [{pkg: github.com/ellzero/ellzero, desc: it serves every layer that writes for users and knows none}]
        numeric:
          files: ["!$test", "${config-path}/internal/numeric/**"]
          <<: &layer {list-mode: lax, deny: [{pkg: github.com/ellzero/ellzero, desc: see the layers in docs/architecture.md}]}
          allow: [&numeric github.com/ellzero/ellzero/internal/numeric]
        problem:
          files: ["!$test", "${config-path}/{model,sets}/**"]
          <<: *layer
          allow: [*numeric, &model github.com/ellzero/ellzero/model, &sets github.com/ellzero/ellzero/sets]
        engine:
          files: ["!$test", "${config-path}/internal/engine/**"]
          <<: *layer
          allow: [*numeric, *model, *sets, &engine github.com/ellzero/ellzero/internal/engine]
        paper:
          files: ["!$test", "${config-path}/internal/paper/**"]
          <<: *layer
          allow: [*numeric, *model, *sets, *engine, &paper github.com/ellzero/ellzero/internal/paper]
        solve:
          files: ["!$test", "${config-path}/*.go", "${config-path}/internal/solve/**"]
          <<: *layer
          allow: [*numeric, *model, *sets, *engine, *paper, &solve github.com/ellzero/ellzero/internal/solve, &root github.com/ellzero/ellzero$]
        applications:
          files: ["!$test", "${config-path}/{lowrank,portfolio,regress}/**"]
          <<: *layer
          allow: [*numeric, *model, *sets, *engine, *solve, *root, &phrase github.com/ellzero/ellzero/internal/phrase]
        account:
          files: ["!$test", "${config-path}/account/**"]
          <<: *layer
          allow: [*numeric, *model, *sets, *engine, *solve, *root, *phrase, github.com/ellzero/ellzero/portfolio]
        input:
          files: ["!$test", "${config-path}/{mps,internal/input}/**"]
          <<: *layer
          allow: [*numeric, *model, *sets, *phrase, github.com/ellzero/ellzero/internal/input]
        app:
          files: ["!$test", "${config-path}/{cmd,internal/app}/**"]
          deny:
            - {pkg: *engine, desc: go through ellzero.Solve}
            - {pkg: *paper, desc: go through ellzero.Solve}
            - {pkg: github.com/ellzero/ellzero/internal/testing, desc: it serves tests alone}
        requests:
          files: ["!$test", "${config-path}/internal/app/{request,report,fit}/**"]
          deny:
            - {pkg: github.com/ellzero/ellzero/internal/app/cli, desc: &frontless it serves every front end and knows none}
            - {pkg: github.com/ellzero/ellzero/internal/app/batch, desc: *frontless}
            - {pkg: github.com/spf13/cobra, desc: *frontless}
            - {pkg: github.com/spf13/pflag, desc: *frontless}
        oracle:
          files: ["!$test", "${config-path}/internal/testing/brute/**"]
          <<: *layer
          allow: [*model, *sets]
    misspell:
      ignore-rules:
        - strat
  exclusions:
    presets:
      - std-error-handling
formatters:
  enable:
    - gofmt
