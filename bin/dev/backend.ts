// The entry of the bundle that is loaded anew after each edit.
import { locateChildPrograms } from "../child-programs";

locateChildPrograms(import.meta.url);

export { startBackend } from "../backend";
