import { plural } from '../../lib/internal.js';
import type { Dependency, Survey } from './survey.js';

export function surveyAsText({ contexts, dependencies, violations, warnings }: Survey): string {
  const map = contexts.flatMap(({ name, files }) => [
    `${name} (${plural(files, 'file')})`,
    ...dependencies
      .filter(({ from }) => from === name)
      .map((edge) => `  ${edge.violations > 0 ? 'x' : '-'}> ${edge.to} (${weightOf(edge)})`),
  ]);
  const listed = violations.map(({ file, line, rule, message }) => `  ${file}:${line} ${rule}: ${message}`);
  const verdict = violations.length > 0 ? `${plural(violations.length, 'violation')}:` : 'No violations.';
  const lines = [...map, '', verdict, ...listed, ...warnings.map(({ message }) => `Warning: ${message}`)];
  // A line break in a name must not start a line of its own.
  return lines.map((line) => line.replaceAll('\n', '\\n')).join('\n');
}

/** `contextOf` names the context of a file, so that violations which are no arrow can be marked on their box. */
export function surveyAsMermaid(survey: Survey, contextOf: (file: string) => string | undefined): string {
  const { contexts, dependencies, violations } = survey;
  const ids = new Map(contexts.map(({ name }, index) => [name, idFor(name, index)]));
  const offenders = violations.map(({ file = '' }) => contextOf(file));
  const boxes = contexts.map(({ name }) => {
    const count = offenders.filter((offender) => offender === name).length;
    const label = name.replace(/[^\p{L}\p{N} _./@-]/gu, (character) => `#${character.codePointAt(0)};`);
    return `${ids.get(name)}["${label}${count > 0 ? `: ${plural(count, 'violation')}"]:::violating` : '"]'}`;
  });
  const arrows = dependencies.map(
    (edge) => `${ids.get(edge.from)} ${edge.violations > 0 ? '-.->' : '-->'}|"${weightOf(edge)}"| ${ids.get(edge.to)}`,
  );
  const broken = dependencies.flatMap((edge, index) => (edge.violations > 0 ? index : []));
  const styles = [
    ...(broken.length > 0 ? [`linkStyle ${broken.join(',')} stroke:red,color:red`] : []),
    ...(offenders.some(Boolean) ? ['classDef violating stroke:red,stroke-width:2px'] : []),
  ];
  return ['flowchart LR', ...boxes, ...arrows, ...styles].join('\n  ');
}

/** The name itself, unless Mermaid would misread it. */
function idFor(name: string, index: number): string {
  const reserved =
    /^(?:end|graph|flowchart|subgraph|style|linkStyle|class|classDef|click|call|href|default|interpolate)$/;
  return /^[a-z][a-z\d]+$/i.test(name) && !reserved.test(name) ? name : `context_${index}`;
}

function weightOf({ imports, violations }: Dependency): string {
  return plural(imports, 'import') + (violations > 0 ? `, ${plural(violations, 'violation')}` : '');
}
