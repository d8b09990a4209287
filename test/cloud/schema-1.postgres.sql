-- A database of schema 1, from pg_dump. It must open in every release.
CREATE TABLE public.antinode_schema (
    version integer NOT NULL
);
CREATE TABLE public.assets (
    hash text NOT NULL,
    file_id text NOT NULL,
    size bigint NOT NULL
);
CREATE TABLE public.chunks (
    file_id text NOT NULL,
    ordinal integer NOT NULL,
    created_at bigint NOT NULL,
    content bytea NOT NULL
);
CREATE TABLE public.contacts (
    user_id text NOT NULL,
    contact_id text NOT NULL
);
CREATE TABLE public.members (
    group_id text NOT NULL,
    user_id text NOT NULL,
    is_admin integer NOT NULL
);
CREATE TABLE public.owners (
    id text NOT NULL,
    folded_id text NOT NULL,
    name text NOT NULL
);
CREATE TABLE public.record_assets (
    owner_id text NOT NULL,
    record_id text NOT NULL,
    hash text NOT NULL
);
CREATE TABLE public.records (
    owner_id text NOT NULL,
    id text NOT NULL,
    name text NOT NULL,
    kind text NOT NULL,
    tree_hash text NOT NULL,
    is_public integer NOT NULL,
    version integer NOT NULL,
    modified_at bigint NOT NULL
);
CREATE TABLE public.tickets (
    hash text NOT NULL,
    user_id text NOT NULL,
    session_hash text NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.tokens (
    hash text NOT NULL,
    user_id text NOT NULL,
    created_at bigint NOT NULL
);
CREATE TABLE public.uploads (
    hash text NOT NULL,
    user_id text NOT NULL,
    uploaded_at bigint NOT NULL
);
CREATE TABLE public.variable_values (
    folded_path text NOT NULL,
    owner_id text NOT NULL,
    value_json text NOT NULL
);
CREATE TABLE public.variables (
    folded_path text NOT NULL,
    path text NOT NULL,
    owner_id text NOT NULL,
    type text NOT NULL,
    default_json text NOT NULL,
    may_read text NOT NULL,
    may_write text NOT NULL,
    may_list text NOT NULL
);
INSERT INTO public.antinode_schema VALUES (1);
INSERT INTO public.assets VALUES ('ee5849adb3b038a1b71c76d0cac02c3d4735b01cb84e4de00791cb45ddfad22b', 'e1050b28-5cde-41fb-afcf-aefbba0658f9', 91);
INSERT INTO public.assets VALUES ('062d55944cb27a532d250143860a5bfcc47d846f173d6325f6ef90a8c08dabe5', '400c2237-ac4c-4d5e-9956-4ebde46183c6', 256);
INSERT INTO public.chunks VALUES ('e1050b28-5cde-41fb-afcf-aefbba0658f9', 0, 1797560832631, '\x89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c4890000000970485973000003e8000003e801b57b526b0000000d49444154089963e01291fb0f0001a4013cb1dc05230000000049454e44ae426082');
INSERT INTO public.chunks VALUES ('400c2237-ac4c-4d5e-9956-4ebde46183c6', 0, 1797560832686, '\x4672445400000000031b570100c47f5a6b0fd1a4a5e02b9e10b5917fe7332b1ae9b44ea45574727e50bd26d6bc2da1ab8789154b02b98de9167c15d5981e7e1a01e6b655de555a1246008cdf35316570018c1a5806f07a906a5d47abd777c9460afc317147755ea464ed0163774d4c0f94665dad324c00c0d825ef91c8f18fe6820d094b0046f758ce9a566fb4ce81f1dd4e77205352f8033066e017c0d8ae1ec65a91ca33fc00181fb46f160d80b9bb26266c621932ee6fcef0e2873805b095522679b4b9b949e4064ec824b7b96107cce4be297c4f1a8209c312b6747cdbe5862978e09023c930fcd014dc71a56c3169591c005ef1db6e5b5d93671fba5401');
INSERT INTO public.contacts VALUES ('U-Ann', 'U-Bob');
INSERT INTO public.contacts VALUES ('U-Bob', 'U-Ann');
INSERT INTO public.members VALUES ('G-Club', 'U-Ann', 1);
INSERT INTO public.owners VALUES ('U-Bob', 'u-bob', 'Bob');
INSERT INTO public.owners VALUES ('U-Ann', 'u-ann', 'Ann');
INSERT INTO public.owners VALUES ('G-Club', 'g-club', 'Club');
INSERT INTO public.record_assets VALUES ('U-Ann', 'R-Home', '062d55944cb27a532d250143860a5bfcc47d846f173d6325f6ef90a8c08dabe5');
INSERT INTO public.record_assets VALUES ('U-Ann', 'R-Home', 'ee5849adb3b038a1b71c76d0cac02c3d4735b01cb84e4de00791cb45ddfad22b');
INSERT INTO public.record_assets VALUES ('G-Club', 'R-Hall', '062d55944cb27a532d250143860a5bfcc47d846f173d6325f6ef90a8c08dabe5');
INSERT INTO public.record_assets VALUES ('G-Club', 'R-Hall', 'ee5849adb3b038a1b71c76d0cac02c3d4735b01cb84e4de00791cb45ddfad22b');
INSERT INTO public.records VALUES ('U-Ann', 'R-Home', 'Root', 'world', '062d55944cb27a532d250143860a5bfcc47d846f173d6325f6ef90a8c08dabe5', 0, 1, 1797560832756);
INSERT INTO public.records VALUES ('G-Club', 'R-Hall', 'Root', 'world', '062d55944cb27a532d250143860a5bfcc47d846f173d6325f6ef90a8c08dabe5', 1, 1, 1797560832836);
INSERT INTO public.tokens VALUES ('acf20d4257ff0daeea5700c3dbe1d02b70ff26eab29a791850ef6e902c3173f5', 'U-Bob', 1797560832278);
INSERT INTO public.tokens VALUES ('72a7f1e01c041cab82e8dc88be7c1f013ee877635b46844db262e7c27b0b74e3', 'U-Ann', 1797560832261);
INSERT INTO public.uploads VALUES ('ee5849adb3b038a1b71c76d0cac02c3d4735b01cb84e4de00791cb45ddfad22b', 'U-Ann', 1797560832655);
INSERT INTO public.uploads VALUES ('062d55944cb27a532d250143860a5bfcc47d846f173d6325f6ef90a8c08dabe5', 'U-Ann', 1797560832706);
INSERT INTO public.variable_values VALUES ('g-club.fruit', 'U-Bob', '"Açaí"');
INSERT INTO public.variables VALUES ('g-club.fruit', 'G-Club.Fruit', 'G-Club', 'string:16', '"none"', 'anyone', 'definition_owner', 'definition_owner');
ALTER TABLE ONLY public.antinode_schema
    ADD CONSTRAINT antinode_schema_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.assets
    ADD CONSTRAINT assets_file_id_key UNIQUE (file_id);
ALTER TABLE ONLY public.assets
    ADD CONSTRAINT assets_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.chunks
    ADD CONSTRAINT chunks_pkey PRIMARY KEY (file_id, ordinal);
ALTER TABLE ONLY public.contacts
    ADD CONSTRAINT contacts_pkey PRIMARY KEY (user_id, contact_id);
ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_pkey PRIMARY KEY (user_id, group_id);
ALTER TABLE ONLY public.owners
    ADD CONSTRAINT owners_folded_id_key UNIQUE (folded_id);
ALTER TABLE ONLY public.owners
    ADD CONSTRAINT owners_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.record_assets
    ADD CONSTRAINT record_assets_pkey PRIMARY KEY (owner_id, record_id, hash);
ALTER TABLE ONLY public.records
    ADD CONSTRAINT records_pkey PRIMARY KEY (owner_id, id);
ALTER TABLE ONLY public.tickets
    ADD CONSTRAINT tickets_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.uploads
    ADD CONSTRAINT uploads_pkey PRIMARY KEY (hash, user_id);
ALTER TABLE ONLY public.variable_values
    ADD CONSTRAINT variable_values_pkey PRIMARY KEY (folded_path, owner_id);
ALTER TABLE ONLY public.variables
    ADD CONSTRAINT variables_pkey PRIMARY KEY (folded_path);
CREATE INDEX record_assets_by_hash ON public.record_assets USING btree (hash);
CREATE INDEX uploads_by_user ON public.uploads USING btree (user_id);
CREATE INDEX variables_by_owner ON public.variables USING btree (owner_id);
ALTER TABLE ONLY public.contacts
    ADD CONSTRAINT contacts_contact_id_fkey FOREIGN KEY (contact_id) REFERENCES public.owners(id);
ALTER TABLE ONLY public.contacts
    ADD CONSTRAINT contacts_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.owners(id);
ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_group_id_fkey FOREIGN KEY (group_id) REFERENCES public.owners(id);
ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.owners(id);
ALTER TABLE ONLY public.record_assets
    ADD CONSTRAINT record_assets_hash_fkey FOREIGN KEY (hash) REFERENCES public.assets(hash);
ALTER TABLE ONLY public.record_assets
    ADD CONSTRAINT record_assets_owner_id_record_id_fkey FOREIGN KEY (owner_id, record_id) REFERENCES public.records(owner_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.records
    ADD CONSTRAINT records_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES public.owners(id);
ALTER TABLE ONLY public.tickets
    ADD CONSTRAINT tickets_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.owners(id);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.owners(id);
ALTER TABLE ONLY public.uploads
    ADD CONSTRAINT uploads_hash_fkey FOREIGN KEY (hash) REFERENCES public.assets(hash) ON DELETE CASCADE;
ALTER TABLE ONLY public.uploads
    ADD CONSTRAINT uploads_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.owners(id);
ALTER TABLE ONLY public.variable_values
    ADD CONSTRAINT variable_values_folded_path_fkey FOREIGN KEY (folded_path) REFERENCES public.variables(folded_path) ON DELETE CASCADE;
ALTER TABLE ONLY public.variable_values
    ADD CONSTRAINT variable_values_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES public.owners(id);
ALTER TABLE ONLY public.variables
    ADD CONSTRAINT variables_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES public.owners(id);
