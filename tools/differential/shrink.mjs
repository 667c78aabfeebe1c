// Cuts a program down while it still fails.
import { render, SIMPLEST } from './generate.mjs';

function* descendants(fragment) {
  for (const part of fragment.parts) {
    if (typeof part === 'string') continue;
    yield part;
    yield* descendants(part);
  }
}

function fits(candidate, fragment) {
  const isStatement = ({ sort }) => sort === 'statement' || sort === 'block';
  return candidate.sort === fragment.sort || (isStatement(candidate) && isStatement(fragment));
}

/** Drops runs of top-level statements, halving their length down to one. */
async function dropStatements(statements, fails) {
  let kept = statements;
  for (let run = Math.ceil(kept.length / 4); run >= 1; run = Math.floor(run / 2)) {
    for (let end = kept.length; end > 0; end -= run) {
      const shorter = kept.toSpliced(Math.max(0, end - run), Math.min(run, end));
      if (await fails(shorter)) kept = shorter;
    }
  }
  return kept;
}

/** Replaces, in place, a fragment by the simplest of its sort or by one of its own parts, then does so inside it. */
async function simplify(fragment, stillFails) {
  const original = fragment.parts;
  const size = render(fragment).length;
  const inner = [...descendants(fragment)].filter((candidate) => fits(candidate, fragment)).map(({ parts }) => parts);
  for (const parts of fragment.sort in SIMPLEST ? [[SIMPLEST[fragment.sort]], ...inner] : []) {
    if (render({ parts }).length >= size) continue;
    fragment.parts = parts;
    if (await stillFails()) return simplify(fragment, stillFails);
    fragment.parts = original;
  }
  for (const part of original) if (typeof part !== 'string') await simplify(part, stillFails);
}

/** `fails` judges a list of statements as text. The result is a failing list that no single step can shrink. */
export async function shrink(fragments, fails) {
  const judge = (candidate) => fails(candidate.map(render));
  let program = structuredClone(fragments);
  for (let size = Infinity; render({ parts: program }).length < size;) {
    size = render({ parts: program }).length;
    program = await dropStatements(program, judge);
    for (const statement of program) await simplify(statement, () => judge(program));
  }
  return program.map(render);
}
