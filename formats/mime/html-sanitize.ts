import { unescape } from "node:querystring";
import type { Element, Root, RootContent } from "hast";
import rehypeParse from "rehype-parse";
import rehypeSanitize, { type Options as Schema } from "rehype-sanitize";
import rehypeStringify from "rehype-stringify";
import { unified } from "unified";
import { BLOCKS, INLINES } from "./html-nesting.ts";
import { absoluteUrl } from "./url.ts";

/** Decides what an image's `src` becomes. Undefined drops the image. */
export interface ImagePolicy {
  remote(url: string): string | undefined;
  attached(contentId: string): string | undefined;
}

export const RASTER_TYPE = /^image\/(png|jpe?g|gif|webp|avif|bmp)$/;

const NUMBER = /^\d{1,4}%?$/;
const CELL: NonNullable<Schema["attributes"]>[string] = [["colSpan", NUMBER], ["rowSpan", NUMBER], "align"];

const SCHEMA: Schema = {
  tagNames: [...BLOCKS, ...INLINES],
  attributes: {
    "*": ["dir", "lang", "title"],
    a: ["href", "rel"],
    img: ["src", "alt", ["width", NUMBER], ["height", NUMBER]],
    ol: [["start", NUMBER]],
    td: CELL,
    th: CELL,
  },
  protocols: { href: ["http", "https", "ftp", "mailto", "news", "nntp"], src: ["http", "https", "data"] },
};

// As a document, because parse5 needs quadratic time for a fragment with many children.
const processor = unified().use(rehypeParse).use(rehypeSanitize, SCHEMA).use(rehypeStringify).freeze();

/** Makes the output of `nestProperly` safe to show. */
export function sanitizeHtml(html: string, base: string | undefined, images: ImagePolicy): string {
  const rewrite = <Node extends RootContent>(node: Node): Node | { type: "text"; value: string } => {
    if (node.type !== "element") return node;
    node.children = node.children.map(rewrite);
    if (node.tagName === "a") {
      const href = node.properties.href === undefined ? undefined : absoluteUrl(attribute(node, "href"), base)?.href;
      node.properties = { title: node.properties.title, href, rel: href ? ["noopener", "noreferrer"] : undefined };
    } else if (node.tagName === "img") {
      const src = imageSource(attribute(node, "src"), base, images);
      if (src === undefined) return { type: "text", value: attribute(node, "alt") };
      node.properties.src = src;
    }
    return node;
  };
  const tree: Root = { type: "root", children: processor.parse(html).children.map(rewrite) };
  return processor.stringify(processor.runSync(tree));
}

function imageSource(src: string, base: string | undefined, images: ImagePolicy): string | undefined {
  if (src === "") return undefined;
  if (/^cid:/i.test(src)) return images.attached(unescape(src.slice(4)));
  if (RASTER_TYPE.test(/^data:([^;,]*);base64,/.exec(src)?.[1] ?? "")) return src;
  const url = absoluteUrl(src, base);
  return url?.protocol.startsWith("http") ? images.remote(url.href) : undefined;
}

function attribute(element: Element, name: string): string {
  const value = element.properties[name];
  return typeof value === "string" ? value.trim() : "";
}
