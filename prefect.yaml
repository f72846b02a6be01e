# Every job as a deployment. `ciqiao serve` applies this file; so does `prefect deploy --all`.
# Runs start in the folder where that command was given.
name: ciqiao

definitions:
  pool: &pool
    name: ciqiao

deployments:
  - name: mine
    entrypoint: ciqiao.flows.pairs.mine
    work_pool: *pool

  - name: align
    entrypoint: ciqiao.flows.pairs.align
    work_pool: *pool

  - name: compare
    entrypoint: ciqiao.flows.compare.compare
    work_pool: *pool

  - name: synonyms
    entrypoint: ciqiao.flows.synonyms.synonyms
    work_pool: *pool

  - name: words
    entrypoint: ciqiao.flows.words.words
    work_pool: *pool

  - name: abbreviations
    entrypoint: ciqiao.flows.abbreviations.abbreviations
    work_pool: *pool

  - name: abbreviate
    entrypoint: ciqiao.flows.abbreviations.abbreviate
    work_pool: *pool

  - name: refresh
    entrypoint: ciqiao.flows.refresh.refresh
    work_pool: *pool
    parameters:
      cn: [corpus/cn]
      tw: [corpus/tw]
      out: refreshed
    schedules:
      - slug: refresh
        cron: "0 3 * * *"
        timezone: Asia/Taipei
    # No concurrency limit: a killed run would keep its slot. The workspace's lock serves instead.
