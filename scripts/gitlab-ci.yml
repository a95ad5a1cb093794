# Fails a merge request that adds a poor or unreadable image, or makes an image worse. See docs/gates.md.
# Add it to .gitlab-ci.yml, and set two CI/CD variables:
#   BIQA_URL   the address of a git repository that holds biqa's source
#   BIQA_REF   the tag or commit to build. Scores then change only when you change this
# If that repository is a private project on the same GitLab, add this project to its job token allowlist, and use
#   https://gitlab-ci-token:${CI_JOB_TOKEN}@HOST/GROUP/biqa.git
# as BIQA_URL, with "Expand variable reference" on. For another server, put a read-only token there and mask it.
image-quality:
  image: mcr.microsoft.com/dotnet/sdk:10.0
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  variables:
    GIT_DEPTH: 0 # the gate compares with the target branch
    BIQA: .biqa-tool/biqa
    BIQA_RESULTS: image-quality
  cache:
    key: biqa-$BIQA_REF
    paths: [.biqa-tool]
    when: always
  script:
    - |
      if [ ! -x .biqa-tool/quality-gate.sh ]; then
        git clone "$BIQA_URL" /tmp/biqa
        git -C /tmp/biqa checkout "$BIQA_REF"
        /tmp/biqa/scripts/install.sh --score-only .biqa-tool
        cp /tmp/biqa/scripts/quality-gate.sh .biqa-tool/
      fi
    # The old version of an image may be in Git LFS, and this container has no git-lfs.
    - |
      if git grep -q filter=lfs -- '*.gitattributes'; then
        apt-get update -qq
        apt-get install -y -qq git-lfs
      fi
    # A merged results pipeline holds the target branch's newer commits too. Only it sets the first variable.
    - base=${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-$CI_MERGE_REQUEST_DIFF_BASE_SHA}
    - .biqa-tool/quality-gate.sh --since "$base" --min-size 224 --max-drop 10 40
  artifacts:
    when: always
    paths: [image-quality]
    reports:
      junit: image-quality/junit.xml
