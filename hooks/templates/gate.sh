if ! command -v node >/dev/null 2>&1; then
  echo "verify: node is not on the PATH, so this %ACTION% cannot be verified." >&2
  echo "Install Node, %ACTION% from a terminal, or start your git client from one." >&2
  exit 2
elif [ ! -f %ENTRY% ]; then
  echo "verify: verifybuild is not installed in this worktree, so this %ACTION% cannot be verified." >&2
  echo "Run '%INSTALL%', then %ACTION% again." >&2
  exit 2
fi
%RUN%
