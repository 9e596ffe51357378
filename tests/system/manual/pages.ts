/** The manual's pages, and the little of Markdown that its tests need. */
import { join } from "../../../lib/base/path.ts";
import { filesUnder, ROOT } from "../../engine/project.ts";

/** A fenced block, with the comment `<!-- test: … -->` that may stand above it. */
const BLOCK = /^(?:<!-- test: ([^\n]*) -->\n\n)?( *)```(\w*)\n(.*?)^\2```$/gms;

const lineAt = (text, offset) => text.slice(0, offset).split("\n").length;

/** The anchor that GitHub gives a heading. */
export function slug(heading) {
  return heading.toLowerCase().replace(/[^\p{L}\p{N}\p{M}_ -]/gu, "").replaceAll(" ", "-");
}

export function parsePage(name, text) {
  const blocks = Array.from(text.matchAll(BLOCK), (match) => {
    const [whole, marker, indent, language, code] = match;
    return {
      place: `${name}:${lineAt(text, match.index)}`,
      marker,
      language,
      code: code.replace(new RegExp(`^${indent}`, "gm"), ""),
      /** The rest of the block's section, up to the next block. */
      after: text.slice(match.index + whole.length).split(/^(?:#|```)/m)[0],
    };
  });
  const prose = text.replace(BLOCK, "");
  const headings = Array.from(prose.matchAll(/^#+ (.*)$/gm), ([, heading]) => slug(heading));
  const anchors = headings.map((anchor, at) => {
    const earlier = headings.slice(0, at).filter((one) => one === anchor).length;
    return earlier > 0 ? `${anchor}-${earlier}` : anchor;
  });
  const links = Array.from(
    prose.replace(/`[^`\n]*`|^ {4}.*$/gm, "code").matchAll(/\]\(([^)\s]+)\)/g),
    ([, target]) => target,
  );
  return { name, prose, blocks, anchors, links };
}

export const PAGES = ["README.md", ...filesUnder(join(ROOT, "docs"), "docs/")]
  .filter((name) => name.endsWith(".md"))
  .map((name) => parsePage(name, Deno.readTextFileSync(join(ROOT, name))));
