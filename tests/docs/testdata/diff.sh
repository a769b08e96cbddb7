git init --quiet --initial-branch=main rules
dopusk init
git -C rules add --all && git -C rules commit --quiet --message 'Start the rules'
git -C rules update-ref refs/remotes/origin/main HEAD
dopusk import - <<'END'
designation,title,label
АБВГ.436234.001 СБ,Power supply,internal
АБВГ.436234.001 Э3,Power supply,internal
АБВГ.436234.001 ПЭ3,Power supply,restricted
END
cp -r rules draft
cat >draft/repair.yaml <<'END'
rules:
  - {id: production-psu, who: {group: production}, what: {product: psu}, allow: copy, reason: Repairs}
END
run
run
run
