import type TS from 'typescript';
import type { Complaint } from '../type-checking/run-tool.js';

export function errorsIn(ts: typeof TS, diagnostics: readonly TS.Diagnostic[]): Complaint[] {
  const errors = diagnostics.filter(({ category }) => category === ts.DiagnosticCategory.Error);
  return errors.map(({ file, start = 0, code, messageText }) => {
    const complaint = { rule: `TS${code}`, message: ts.flattenDiagnosticMessageText(messageText, ' ') };
    if (!file) return complaint;
    const { line, character } = file.getLineAndCharacterOfPosition(start);
    return { ...complaint, file: file.fileName, line: line + 1, column: character + 1 };
  });
}
