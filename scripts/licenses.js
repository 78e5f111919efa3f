// The licences of all that the build puts into dist/. Turbopack does not say which packages it took, so this lists all
// that bundled/package.json depends on. Tools for this read one bundler's output, or cannot single out a workspace.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const LICENSE_FILE = /^(licen[cs]e|copying|notice)/i;
const RULE = "=".repeat(80);

/** @typedef {{name: string, version?: string, license?: string, author?: string | {name: string}, dependencies?: Record<string, string>}} Manifest */

/** @param {string} folder @returns {Manifest} */
const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** The folder in which Node finds a package. @param {string} name @param {string} from @returns {string} */
function locate(name, from) {
  const folder = join(from, "node_modules", name);
  if (existsSync(folder)) return folder;
  if (from === ".") throw new Error(`${name} is not installed.`);
  return locate(name, dirname(from));
}

/** Without optional dependencies, which are nearly all native programs. @returns {Set<string>} */
function bundledFolders() {
  const folders = new Set(["bundled"]);
  for (const folder of folders)
    for (const name of Object.keys(manifestOf(folder).dependencies ?? {})) folders.add(locate(name, folder));
  folders.delete("bundled");
  return folders;
}

/** With those in its subfolders, where Next keeps its copies of other packages. @param {string} folder @returns {string[]} */
function licenseFiles(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : licenseFiles(path);
    const isCode = /\.([cm]?[jt]sx?|json|map)$/.test(entry.name);
    return LICENSE_FILE.test(entry.name) && !isCode ? [path] : [];
  });
}

/** For a package with no licence file: its README's section, or else who made it. @param {string} folder @returns {string} */
function statedLicense(folder) {
  const { name, license, author } = manifestOf(folder);
  if (!license) throw new Error(`${name} states no licence, so it may not be bundled.`);
  const readme = readdirSync(folder).find((file) => /^readme/i.test(file));
  const [section = ""] = /^#+ licen[cs]e[^]*/im.exec(readme ? readFileSync(join(folder, readme), "utf8") : "") ?? [];
  if (/copyright/i.test(section)) return `--- ${readme}\n\n${section.trim()}`;
  const maker = typeof author === "object" ? author.name : author;
  return `Its package${maker ? `, by ${maker},` : ""} names the licence ${license} and has no copy of it. That text is elsewhere in this file.`;
}

/** @param {string} folder @returns {string} */
function sectionOf(folder) {
  const { name, version, license } = manifestOf(folder);
  const texts = licenseFiles(folder).map(
    (path) => `--- ${path.slice(folder.length + 1)}\n\n${readFileSync(path, "utf8").trim()}`,
  );
  const heading = `${RULE}\n${name} ${version} (${license ?? "see below"})\n${RULE}`;
  return [heading, ...(texts.length > 0 ? texts : [statedLicense(folder)])].join("\n\n");
}

/**
 * @param {string[]} inputs The files in the server's bundle. One from a development dependency fails the build.
 * @returns {string}
 */
export function collectLicenses(inputs) {
  const folders = bundledFolders();
  const locked = JSON.parse(readFileSync("package-lock.json", "utf8")).packages;
  for (const input of inputs) {
    const [folder] = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input) ?? [];
    if (!folder) continue;
    if (locked[folder]?.dev) throw new Error(`${folder} is bundled, so move it to bundled/package.json.`);
    folders.add(join(folder));
  }
  const sections = new Set([...folders].sort().map(sectionOf));
  return `Parlor contains code and data from these packages.\n\n${[...sections].join("\n\n")}\n`;
}
