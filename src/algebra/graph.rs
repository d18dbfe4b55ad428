//! Directed graphs, as the successors of each vertex.

const NONE: usize = usize::MAX;

/// The strongly connected component of each vertex, by Tarjan's algorithm.
pub fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    let (mut low, mut component) = (vec![NONE; successors.len()], vec![NONE; successors.len()]);
    let (mut stack, mut visited) = (Vec::new(), 0);
    for root in 0..successors.len() {
        let mut path = Vec::from_iter((low[root] == NONE).then_some((root, 0, visited)));
        while let Some((vertex, edge, number)) = path.pop() {
            if edge == 0 {
                (low[vertex], visited) = (number, visited + 1);
                stack.push(vertex);
            } else if let last = successors[vertex][edge - 1]
                && component[last] == NONE
            {
                low[vertex] = low[vertex].min(low[last]);
            }
            if let Some(&next) = successors[vertex].get(edge) {
                path.push((vertex, edge + 1, number));
                path.extend((low[next] == NONE).then_some((next, 0, visited)));
            } else if low[vertex] == number {
                while component[vertex] == NONE
                    && let Some(member) = stack.pop()
                {
                    component[member] = vertex;
                }
            }
        }
    }
    component
}
