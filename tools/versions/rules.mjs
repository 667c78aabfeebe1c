// The rules of the history table. A rule holds in a version if its script prints there what it prints in PHP 8.5.
import { existsSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const LESSONS = new URL('../../test/cases/lessons/', import.meta.url);
/** Lessons in the syntax of PHP 5.2, cut down to their rule where they show more; and rules that no lesson has. */
const OWN_SCRIPTS = new URL('history/', import.meta.url);

/** Only a syntax error is shown: the wording of the others is no part of any rule. */
export const SETTINGS = [['error_reporting', '4']];

/** By the number of the lesson, or by the name of the script. */
const TEXTS = [
  ['01', 'An object goes when its last holder does'],
  ['02', 'Locals go when their function ends, first declared first'],
  ['03', 'At shutdown, globals with one holder go last declared first'],
  ['04', 'Globals with several holders go after those, in the order of creation'],
  ['05', 'The backward walk over the globals repeats while it frees something'],
  ['06', 'The last sweep destructs without freeing, so a destructor can meet a dead object'],
  ['07', '`exit` in a destructor at shutdown skips all other destructors'],
  ['08', '`exit` releases the locals before the globals'],
  ['09', 'A container is destructed before its contents, unless it lets go of them'],
  ['10', 'A destructor that clears a property destructs what that held at once'],
  ['11', 'Shutdown functions run, then destructors, output buffers and the session'],
  ['12', 'The session is written after the destructors, unless it is closed earlier'],
  ['13', 'What a shutdown function holds goes after the globals'],
  ['14', 'A local is gone before the next statement of the caller'],
  ['15', 'What a destructor throws can be caught, and the object goes all the same'],
  ['16', '`unset()` drops one name, not the object'],
  ['17', 'A cycle outlives its variables'],
  ['18', 'An error in a destructor at shutdown skips the remaining ones'],
  ['19', "A parent's destructor is not called for you, and a call by hand destroys nothing"],
  ['20', 'The end of a scope, `unset()` and shutdown each end an object in their turn'],
  ['21', 'A `static` that is declared twice does not compile'],
  ['22', "A reference to a call's result does not repeat the call"],
  ['23', 'Binding to a returned reference needs `&` on both sides'],
  ['24', '`call_user_func()` and a variable call give the same result'],
  ['25', 'Destructors run after an uncaught exception'],
  ['26', 'After a fatal error, shutdown functions run and destructors do not'],
  ['collector', 'Garbage cycles are collected while the script runs'],
  ['collector-frees-at-once', 'One collection both destructs and frees a cycle'],
  ['properties-parent-first', "An object lists its parent's properties first"],
  ['weak-map-entry', 'The collector frees a `WeakMap` entry whose value holds its key'],
  ['handler-at-shutdown', 'The exception handler takes what a destructor throws at shutdown'],
  ['collector-counts-containers', '`gc_collect_cycles()` does not count resources'],
];

const lessons = readdirSync(LESSONS).filter((name) => name.endsWith('.php'));

export const RULES = TEXTS.map(([key, text]) => {
  const name = lessons.find((lesson) => lesson.startsWith(`${key}-`)) ?? `${key}.php`;
  const own = new URL(name, OWN_SCRIPTS);
  return { text, script: fileURLToPath(existsSync(own) ? own : new URL(name, LESSONS)) };
});
