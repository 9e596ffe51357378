/** HTML in which text stays text: only what these functions have built counts as markup. */
import { escapeText } from "../draw/svg.ts";

export interface Html {
  readonly markup: string;
}

export type Content = Html | string | number | Content[];

/** An element. Strings among its children, and all its attributes, are escaped. */
export function tag(
  name: string,
  attributes: Record<string, string>,
  ...children: Content[]
): Html {
  const list = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeText(value)}"`);
  const end = ["img", "meta"].includes(name) ? "" : `${render(children)}</${name}>`;
  return { markup: `<${name}${list.join("")}>${end}` };
}

export function render(content: Content): string {
  if (Array.isArray(content)) return content.map(render).join("");
  return typeof content === "object" ? content.markup : escapeText(String(content));
}

/** On a narrow screen, a table with more columns than this shows each row as a block. */
const MOST_NARROW_COLUMNS = 3;

/** A table whose rows each start with their heading. It has no header if that is empty. */
export function table(header: string[], rows: Content[][]): Html {
  const isWide = header.length > MOST_NARROW_COLUMNS;
  const cell = (content: Content, i: number) =>
    tag("td", isWide ? { "data-label": header[i + 1] } : {}, content);
  const head = tag("tr", {}, header.map((name) => tag("th", { scope: "col" }, name)));
  const body = rows.map(([first, ...rest]) =>
    tag("tr", {}, tag("th", { scope: "row" }, first), rest.map(cell))
  );
  return tag(
    "table",
    isWide ? { class: "wide" } : {},
    header.length ? tag("thead", {}, head) : [],
    tag("tbody", {}, body),
  );
}

/** Links to files in a folder under the page's own. No name can make one lead elsewhere. */
export function fileLinks(folders: string[], names: string[]): Html {
  const parts = folders.flatMap((folder) => folder.split("/")).filter(Boolean);
  return tag(
    "p",
    { class: "files" },
    names.map((name) => {
      const path = [...parts, name].map((part) => encodeURIComponent(part.toWellFormed()));
      return [tag("a", { href: `./${path.join("/")}` }, name), " "];
    }),
  );
}

/** A drawing, with its files, and a caption if it needs more than its own. */
export function figure(svg: string, description: string, links: Content, caption?: Content): Html {
  const data = new TextEncoder().encode(svg).toBase64();
  const image = tag("img", { alt: description, src: `data:image/svg+xml;base64,${data}` });
  return tag("figure", {}, caption ? tag("figcaption", {}, caption) : [], image, links);
}

export function note(...content: Content[]): Html {
  return tag("p", { class: "note" }, content);
}

/** "1 point", "1,280 points". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;
}
