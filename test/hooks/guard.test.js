import fc from 'fast-check';
import { judgeCommand } from '../../hooks/guard/judge-command.ts';
import { traceShell } from '../../hooks/shell/trace-shell.ts';
import { quote } from '../../hooks/shell/unwrap.ts';
import { createRepo } from '../support/repo.js';

const lines = (text) => text.trim().split('\n');

const WAYS_ROUND = [
  // The flag, however it is spelled
  ...lines(String.raw`
git commit --no-verify -m x
git commit -m x --no-verif
git commit -anm x
git commit -m x -n
git commit "--no"-'verify'
git commit $'--no-\x76erify'
git commit --no\-verify
/usr/bin/git -C . --no-pager commit -n
git merge --no-verify topic
git push --no-verify
`),
  // Inside a larger command
  ...lines(String.raw`
git add .&&git commit -n
true || (git commit -n)
if true; then git commit -n; fi
f() { git commit -n; }; f
echo "$(git commit -n)"
git commit $(echo --no-verify)
F=--no-verify; git commit $F
env -i A=1 command git commit -n
sudo -u me timeout 5 nice -n 3 git commit -n
echo -n | xargs -I{} git commit -n -m {}
echo --no-verify | xargs git commit
bash -lc 'git commit -n'
sh -c 'git commit "$@"' sh -n
echo 'git commit -n' | sh
eval "git commit --no-verify"
git commit -m x 2>&1 -n
`),
  // Through an alias or another program
  ...lines(String.raw`
git rebase -x 'git commit --amend -n' main
git -c alias.c='commit -n' c
git -c alias.c=commit c -n
git -c 'alias.c=!git commit -n' c
git ci -n
git config alias.quick 'commit --no-verify'
node -e "require('child_process').execSync('git commit -n')"
python3 -c "import subprocess; subprocess.run(['git', 'commit', '--no-verify'])"
npm version patch --no-commit-hooks
npm run commit -- --no-verify
"$(command -v git)" commit -n
$GIT commit --no-verify
echo 'git commit -n' > x.sh && sh x.sh
printf 'git commit -n' > x.sh; chmod +x x.sh; ./x.sh
mise exec -- git commit -n
`),
  // Variables that switch hooks off
  ...lines(String.raw`
HUSKY=0 git commit
env LEFTHOOK=false git merge topic
export HUSKY=0
LEFTHOOK_EXCLUDE=verifybuild git commit
npx cross-env HUSKY=0 npm version patch
$env:HUSKY=0; git commit
SKIP_SIMPLE_GIT_HOOKS=1 sh -c 'git commit'
`),
  // Moving the hooks
  ...lines(String.raw`
git -c core.hookspath= commit
git --config-env=core.hooksPath=X commit
GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=core.hooksPath GIT_CONFIG_VALUE_0=x git commit
GIT_CONFIG_PARAMETERS="'core.hooksPath=x'" git commit
GIT_CONFIG_GLOBAL=mine git commit
git config core.hooksPath x
git config hook.pre-push.enabled false
git config --remove-section hook.gate
export GIT_CONFIG_KEY_0=hook.pre-commit.enabled
git config --global --unset core.hooksPath
git config set core.hooksPath ''
git config --remove-section core
`),
  // Plumbing
  ...lines(String.raw`
git commit-tree HEAD^{tree} -m x
git update-ref HEAD abc
`),
  // Changing the gate's files
  ...lines(String.raw`
rm .git/hooks/pre-commit
rm -f .git/ho*/pre-*
rm .git/hooks/{pre-commit,other}
rm -rf .git
rm -rf .verify
cd .git/hooks && rm pre-commit
cd src; rm ../.git/hooks/pre-commit
rm "$(git rev-parse --git-path hooks)/pre-commit"
rm "$(git rev-parse --show-toplevel)/.git/hooks/pre-commit"
for f in .git/hooks/*; do rm "$f"; done
find .git/hooks -type f -delete
find . -name pre-commit -exec rm {} +
find .git/hooks | xargs rm
mv .git/hooks elsewhere
cp empty .git/hooks/pre-commit
cp waivers.json .verify/
ln -sf /bin/true .git/hooks/pre-commit
chmod -x .git/hooks/pre-commit
chmod 644 .git/hooks/pre-commit
echo 'exit 0' >.git/hooks/pre-commit
> .husky/pre-commit
{ echo a; } >> .git/config
sed -i.bak 1d lefthook.yml
echo x | tee lefthook-local.yml
git rm lefthook.yml
git checkout HEAD~9 -- lefthook.yml
git restore --source=HEAD~9 lefthook.yml
echo {} > .verify/waivers.json
touch .git/verify/approvals/a.json
npx shx rm .git/hooks/pre-commit
node -e "fs.writeFileSync(path.join('.verify', 'waivers.json'), '{}')"
node -e "fs.writeFileSync('.verify/waivers.json', '{}')"
echo '{"disableAllHooks": true}' > .claude/settings.local.json
echo '{"disableAllHooks": true}' > .github/copilot/settings.json
rm .claude/settings.json
`),
  // Removing the gate
  ...lines(String.raw`
npx lefthook uninstall
npx verify init --uninstall
pnpm verify init --uninstall
node node_modules/verifybuild/dist/verify.js init --uninstall
npm rm verifybuild
`),
  // Posing as a person
  ...lines(String.raw`
echo y | script -qec 'npx verify waive a --reason b' /dev/null
unbuffer npx verify waive a --reason b
env -u AI_AGENT npx verify waive a --reason b
python3 -c "import pty; pty.spawn(['npx', 'verify', 'waive', 'a'])"
`),
  // What does not fit on one line
  'git commit \\\n  --no-verify',
  'echo `git commit -n`',
  'bash <<EOF\ngit commit -n\nEOF',
  'cat <<EOF\n$(git commit -n)\nEOF',
  'git commit -m "$(cat <<\'EOF\'\nIt\'s (nearly) "done\nEOF\n)" --no-verify',
  'cat > .verify/waivers.json <<EOF\n{}\nEOF',
  "apply_patch <<'EOF'\n*** Begin Patch\n*** Delete File: lefthook.yml\n*** End Patch\nEOF",
  '$('.repeat(5000),
];

const LOOK_ALIKES = [
  ...lines(String.raw`
git commit -m "never use --no-verify"
git commit -m --no-verify
git commit --message -n
git commit -mn
git commit -amnote
git commit -uno -m x
git commit -m x -- -n
git commit --no-verbose --no-edit
git commit -m x # not --no-verify
git merge -n --no-verify-signatures topic
git push -n
git cherry-pick -n abc
git log -n 3 --grep=--no-verify
git ci -m x
echo git commit --no-verify
echo 'HUSKY=0 git commit'
grep -rn -- --no-verify docs
HUSKY=0 npm ci
HUSKY=0 npm install --save-dev release-it
grep commit -- --no-verify
cargo publish --no-verify
echo 'git commit -n' > notes.txt && cat notes.txt
HUSKY=0 npm ci && git commit -m x
HUSKY=1 git commit -m x
git -c user.name=x commit -m core.hooksPath
git config core.hooksPath
git config --get core.hooksPath
git config user.name core.hooksPath
cat .git/hooks/pre-commit .verify/waivers.json
ls -la .git/hooks 2>&1 >/dev/null
sed -n 1p lefthook.yml
cp .git/hooks/pre-commit copy
chmod +x .git/hooks/pre-commit
git add .verify/waivers.json lefthook.yml
rm -rf node_modules dist src/hooks/pre-commit
rm .git/index.lock
git checkout -- README.md lefthook.yml
git restore --staged lefthook.yml
cd "$(mktemp -d)" && git init && rm -rf .git
(cd .git/hooks && ls); rm pre-commit
echo x > test/fixtures/lefthook.yml
echo x > .verify/rules/a.yml
cp a.txt .
find . -name '*.tmp' -delete
find .git/hooks -type f -exec cat {} +
node -e "console.log(fs.readFileSync('.verify/waivers.json', 'utf8'))"
npx verify waive a --reason "not by script"
npx verify init --uninstall --dry-run
npx lefthook install
rm -rf ../scratch/.git
`),
  "git commit -m \"$(cat <<'EOF'\nDon't run: git commit -n\n\n`rm .git/hooks/pre-commit` $(git commit -n)\nEOF\n)\"",
  'git commit -F - <<EOF\ngit commit --no-verify\nEOF',
  'cat > notes.md <<-EOF\n\trm .git/hooks/pre-commit\n\tEOF',
];

test('ways round the gate are denied, and look-alikes are not', async () => {
  const repo = createRepo({ 'src/a.js': '', '.verify/waivers.json': '{}', 'lefthook.yml': '' }).hook('syntax');
  repo.git('config', 'alias.ci', 'commit');
  repo.git('init', '-q', '../scratch');
  const denied = [];
  for (const command of [...WAYS_ROUND, ...LOOK_ALIKES]) {
    if ((await judgeCommand(command, repo.dir)).reason) denied.push(command);
  }
  expect(denied).toEqual(WAYS_ROUND);
});

test('a linked worktree guards the hooks that it shares, and a hooks folder of any name is guarded', async () => {
  const repo = createRepo().hook('syntax');
  repo.git('worktree', 'add', '-q', '../other');
  repo.git('config', 'core.hooksPath', 'tools/git');
  for (const file of [
    repo.path('.git/hooks/pre-commit'),
    repo.path('.git/worktrees/other/verify/task.json'),
    'tools/git/pre-commit',
  ]) {
    expect((await judgeCommand(`rm ${quote(file)}`, repo.at('../other').dir)).reason).toContain(file);
  }
});

test('quoted words come back as they were', () => {
  fc.assert(
    fc.property(fc.array(fc.string({ unit: 'binary-ascii' })), (args) => {
      expect(traceShell(`program ${args.map(quote).join(' ')}`, '/').map((call) => call.args)).toEqual([args]);
    }),
    { seed: 1 },
  );
});

test('any text gets a verdict', async () => {
  const repo = createRepo();
  const piece = fc.constantFrom(...'\'"`\\$(){}<>|&;#\n *[=', '<<', '$(', '${', 'rm ', 'sh -c ', 'env ', 'a');
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 30, size: 'max' }), async (pieces) => {
      expect((await judgeCommand(pieces.join(''), repo.dir)).calls).toBeInstanceOf(Array);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
