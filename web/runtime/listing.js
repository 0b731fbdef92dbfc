// Shows source or WGSL as numbered lines in colour.

import { element } from "./dom.js";

/** A longer line is left plain, since some of the patterns look far ahead. */
const LONGEST_COLOURED_LINE = 1000;

/** Each group's name is the class of what it matches. */
const SYNTAX = {
  // In an effect `;` ends a statement too, so it starts a comment only before some more text.
  source: [
    /(?<comment>\/\/.*|\/\*.*?\*\/|^\s*;.*|;(?=\s*[^\s/}])(?!.*;\s*\}?\s*$).*)/,
    /(?<marker>\bphase\b|\bps[._]1[._]\d\b|#\s*\w+)/,
    /(?<keyword>^\s*\+?\s*[a-z]\w*(?=\s+[^\s=]|$)|\basm\b)/,
    /(?<name>\b[rtcv]\d(?:_\w+)?\b)/,
    /(?<number>\b\d+(?:\.\d*)?f?)/,
  ],
  wgsl: [
    /(?<marker>\/\/ phase\b.*)/,
    /(?<comment>\/\/.*)/,
    /(?<keyword>@\w+|\b(?:const|discard|else|fn|if|let|return|struct|var)\b)/,
    /(?<name>\b(?:vec\d|f32|array|sampler|texture_\w+)\b|\b\w+(?=\())/,
    /(?<number>\b\d+(?:\.\d*)?[fiu]?)/,
  ],
};

/**
 * @param {string} text
 * @param {RegExp} tokens
 */
function colouredLine(text, tokens) {
  const line = element("span", { className: "line" });
  let end = 0;
  const matches = text.length > LONGEST_COLOURED_LINE ? [] : text.matchAll(tokens);
  for (const { 0: token, index, groups = {} } of matches) {
    const className = Object.keys(groups).find((name) => groups[name] !== undefined);
    line.append(text.slice(end, index), element("span", { className }, token));
    end = index + token.length;
  }
  line.append(`${text.slice(end)}\n`);
  return line;
}

/**
 * @param {HTMLElement} listing
 * @param {string} text
 * @param {keyof typeof SYNTAX} language
 */
export function showListing(listing, text, language) {
  const tokens = new RegExp(SYNTAX[language].map(({ source }) => source).join("|"), "g");
  const lines = document.createDocumentFragment();
  for (const line of text.split(/\r\n?|\n/)) lines.append(colouredLine(line, tokens));
  listing.replaceChildren(lines);
}

/**
 * The WGSL of several shaders as one text, each under its name.
 * @param {{name: string, wgsl: string}[]} shaders
 */
export function joinWgsl(shaders) {
  if (shaders.length === 1) return shaders[0].wgsl;
  return shaders.map(({ name, wgsl }) => `// ==== ${name} ====\n\n${wgsl}`).join("\n");
}
