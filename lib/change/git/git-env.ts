/** What `git rev-parse --local-env-vars` lists, and variables that change how git reads paths or prints diffs. */
const LOCAL_VARIABLE =
  /^(?:GIT_(?:ALTERNATE_OBJECT_DIRECTORIES|CONFIG|CONFIG_PARAMETERS|OBJECT_DIRECTORY|DIR|WORK_TREE|IMPLICIT_WORK_TREE|GRAFT_FILE|INDEX_FILE|NO_REPLACE_OBJECTS|REPLACE_REF_BASE|PREFIX|INTERNAL_SUPER_PREFIX|SHALLOW_FILE|COMMON_DIR|DIFF_OPTS|EXTERNAL_DIFF|\w+_PATHSPECS|REFLOG_ACTION|VERIFY_OUTPUT)|GITHEAD_\w+)$/;

/** The environment less all that ties git to one repository. A hook's children would otherwise write to it. */
export function withoutGitVariables(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !LOCAL_VARIABLE.test(name)));
}
