"""The numbers of Assur groups that lesson 2 quotes, by enumeration."""

from collections import defaultdict
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import mechtutor as mt


def is_group(graph):
    """By the definition: no part is rigid in itself, and no smaller part is held by the frame."""
    for size in range(1, len(graph) + 1):
        for part in combinations(graph, size):
            inner = sum(b in graph[a] for a, b in combinations(part, 2))
            outer = sum(graph.nodes[link]["outer"] for link in part)
            if size > 1 and 3 * (size - 1) <= 2 * inner:
                return False
            if size < len(graph) and 3 * size <= 2 * (inner + outer):
                return False
    return True


def chains(links):
    """Every connected chain of so many links with 3n/2 hinges, once each."""
    seen = defaultdict(list)
    for inner in nx.graph_atlas_g():
        outer = 3 * links // 2 - inner.number_of_edges()
        if len(inner) != links or outer < 2 or not nx.is_connected(inner):
            continue
        for held in combinations(inner, outer):  # a link with two outer hinges would be held alone
            graph = inner.copy()
            nx.set_node_attributes(graph, {link: int(link in held) for link in graph}, "outer")
            alike = seen[nx.weisfeiler_lehman_graph_hash(graph, node_attr="outer")]
            if not any(nx.vf2pp_is_isomorphic(graph, other, "outer") for other in alike):
                alike.append(graph)
                yield graph


def hung_from_a_crank(graph):
    graph = nx.relabel_nodes(graph, lambda link: link + 1)
    links = {link: [] for link in graph} | {"frame": ["O"], "crank": ["O"]}
    for a, b in graph.edges:
        links[a].append(f"H{a}{b}")
        links[b].append(f"H{a}{b}")
    for i, link in enumerate(link for link in graph if graph.nodes[link]["outer"]):
        links[link].append(f"P{link}")
        links["frame" if i else "crank"].append(f"P{link}")
    random = np.random.default_rng(1)
    points = {point: random.uniform(0, 100, 2) for names in links.values() for point in names}
    return mt.Mechanism(points=points, links=links, drivers=["crank"])


def decomposes_as_one_group(graph):
    try:
        found = mt.decompose(hung_from_a_crank(graph))
    except mt.StructureError:
        return False
    return len(found.groups) == 1 and not found.notes


@pytest.mark.parametrize(("links", "groups"), [(2, 1), (4, 2), (6, 10)])
def test_decomposition_finds_just_the_chains_that_meet_the_definition(links, groups):
    verdicts = [(is_group(graph), decomposes_as_one_group(graph)) for graph in chains(links)]
    assert all(by_definition == found for by_definition, found in verdicts)
    assert sum(found for _, found in verdicts) == groups
