import { and, desc, eq } from "drizzle-orm";
import { z } from "zod";
import { createId } from "@/lib/base/create-id";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";

export const MAX_FACTS = 500;
export const MAX_FACT_LENGTH = 1000;

export const factText = z
  .string()
  .trim()
  .min(1, "A fact cannot be empty")
  .max(MAX_FACT_LENGTH, "A fact has at most 1,000 characters");

/** Something that a user has asked Parlor to remember across conversations. */
export interface Fact {
  id: string;
  text: string;
  createdAt: string;
}

const toFact = ({ id, text, createdAt }: { id: string; text: string; createdAt: Date }): Fact => ({
  id,
  text,
  createdAt: createdAt.toISOString(),
});

/** Newest first. */
export async function listFacts(actor: Owner): Promise<Fact[]> {
  const {
    query,
    tables: { facts },
  } = database();
  return (
    await query.select().from(facts).where(ownedBy(actor, facts)).orderBy(desc(facts.createdAt), desc(facts.id))
  ).map(toFact);
}

/** Returns the existing fact if one has the same text. */
export async function addFact(actor: Owner, text: string): Promise<Fact> {
  const all = await listFacts(actor);
  const known = all.find((fact) => fact.text === text);
  if (known) return known;
  if (all.length >= MAX_FACTS)
    throw new ParlorError("CONFLICT", `There can be at most ${MAX_FACTS} facts. Delete one first.`);
  const row = { id: createId(), ...ownerOf(actor), text, createdAt: new Date() };
  await database().query.insert(database().tables.facts).values(row);
  return toFact(row);
}

export async function changeFact(actor: Owner, id: string, text: string): Promise<Fact> {
  const {
    query,
    tables: { facts },
  } = database();
  const [row] = await query
    .update(facts)
    .set({ text })
    .where(and(eq(facts.id, id), ownedBy(actor, facts)))
    .returning();
  if (!row) throw notFound("fact");
  return toFact(row);
}

export async function deleteFact(actor: Owner, id: string): Promise<void> {
  const {
    query,
    scrub,
    tables: { facts },
  } = database();
  const deleted = await query
    .delete(facts)
    .where(and(eq(facts.id, id), ownedBy(actor, facts)))
    .returning({ id: facts.id });
  if (deleted.length === 0) throw notFound("fact");
  await scrub();
}
