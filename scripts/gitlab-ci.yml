# Fails a merge request that adds a poor or unreadable image, or makes an image worse. See docs/ci.md.
# Add it to .gitlab-ci.yml, and set two CI/CD variables:
#   BIQA_URL   the address of a git repository that holds biqa's source
#   BIQA_REF   the tag or commit to build. Scores then change only when you change this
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
    - .biqa-tool/quality-gate.sh --since "$CI_MERGE_REQUEST_DIFF_BASE_SHA" --min-size 224 --max-drop 10 40
  artifacts:
    when: always
    paths: [image-quality]
    reports:
      junit: image-quality/junit.xml
