import { useTranslations } from "next-intl";
import { inWords } from "@/components/kit/browser/in-words";

const SERVER_SEPARATOR = "__";

/** A built-in tool's usual name, if it goes by its second one. */
export const firstName = (name: string): string =>
  name.replace(/^(make_image|query_tables|run_javascript|(?:write|edit|read)_document)_2$/, "$1");

export const isImageTool = (name: string): boolean => firstName(name) === "make_image";

/** Returns a function that names a tool for people. It also takes SERVER__*, which stands for all of a server's tools. */
export function useToolName(): (name: string) => string {
  const translate = useTranslations("call");
  return (name) => {
    const key = `names.${firstName(name)}` as "names.calculator";
    if (/^\w+$/.test(name) && !(name in Object.prototype) && translate.has(key)) return translate(key);
    const at = name.indexOf(SERVER_SEPARATOR);
    if (at < 1) return inWords(name);
    const server = inWords(name.slice(0, at));
    const tool = name.slice(at + SERVER_SEPARATOR.length);
    return tool === "*" ? server : translate("ofServer", { tool: inWords(tool), server });
  };
}
