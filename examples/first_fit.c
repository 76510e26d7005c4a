/* Contracts each edge in turn if the tolerance still holds. For connected graphs, and not for the weak problem. */
#include <stdio.h>
#define N 256
#define PAIRS for (int a = 0; a < n; a++) for (int b = 0; b < n; b++)
#define LOWER(x, y) if ((y) < (x)) (x) = (y)
long long p, q, r, s, length, before[N][N], after[N][N];
int n, m, u[N * N], v[N * N];

int main(void) {
    if (scanf("%d %d %lld %lld %lld %lld", &n, &m, &p, &q, &r, &s) != 6 || n > N) return 1;
    PAIRS before[a][b] = a == b ? 0 : 1LL << 60;
    for (int e = 0; e < m && scanf("%d %d %lld", &u[e], &v[e], &length) == 3; e++)
        before[u[e]][v[e]] = before[v[e]][u[e]] = length;
    for (int via = 0; via < n; via++) PAIRS LOWER(before[a][b], before[a][via] + before[via][b]);
    PAIRS after[a][b] = before[a][b];
    for (int e = 0; e < m; e++) {
        int fits = 1;  /* the new distance must be at least before/alpha - beta */
        PAIRS fits &= s * p * (after[a][u[e]] + after[v[e]][b]) >= s * q * before[a][b] - p * r;
        if (!fits) continue;
        PAIRS { LOWER(after[a][b], after[a][u[e]] + after[v[e]][b]); after[b][a] = after[a][b]; }
        printf("%d %d\n", u[e], v[e]);
    }
}
