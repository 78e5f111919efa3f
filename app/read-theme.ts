import { cookies } from "next/headers";
import { type Theme, THEME_COOKIE, themes } from "@/components/screens/settings/theme";

export async function readTheme(): Promise<Theme> {
  const chosen = (await cookies()).get(THEME_COOKIE)?.value;
  return themes.find((theme) => theme === chosen) ?? "system";
}
