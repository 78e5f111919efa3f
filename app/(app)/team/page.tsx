import { notFound, redirect } from "next/navigation";
import { requireSignIn } from "@/app/signed-in";
import { isAdmin } from "@/lib/platform/actor";

/** A released address, which leads to the same tabs in Settings. */
export default async function Team({ searchParams }: { searchParams: Promise<{ tab?: string }> }): Promise<never> {
  if (!isAdmin(await requireSignIn())) notFound();
  const { tab } = await searchParams;
  redirect(`/settings?tab=${tab === "workspaces" || tab === "audit" ? tab : "people"}`);
}
