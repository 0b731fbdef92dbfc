// Where things are, and the command under test.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** @param {string} path */
export const inRepository = (path) => resolve(fileURLToPath(import.meta.url), "../../../..", path);

const COMMAND = inRepository(process.env.REPHASE ?? "target/debug/rephase");
const SCRATCH = mkdtempSync(join(tmpdir(), "rephase-web-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true }));

/**
 * A path in a folder that goes when the tests end.
 * @param {string} name
 * @param {string | Uint8Array} [content] Written there, if given.
 */
export function scratch(name, content) {
  const path = join(SCRATCH, name);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

/** @param {...string} args */
export const rephase = (...args) =>
  execFileSync(COMMAND, args, { encoding: "utf8", stdio: "pipe" });
