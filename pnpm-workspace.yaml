packages:
  - packages/*
  - apps/*
  - benchmarks
  - examples
# Links the two commands into the root's node_modules/.bin. The root cannot depend on them:
# npm reads its manifest when it installs from git, and does not know "workspace:".
publicHoistPattern:
  - "@curved/*"
