/* A program for the gate's --program: 1D, degree 2. */
#include <stdio.h>

int main(void) {
    static double x[100001];
    const double k[3][3] = {{7, -8, 1}, {-8, 16, -8}, {1, -8, 7}};
    int degree, dim, n = 0;
    if (scanf("%d %d", &degree, &dim) != 2 || degree != 2 || dim != 1) return 3;
    while (n < 100001 && scanf("%lf", &x[n]) == 1) n++;
    printf("%d %d\n", 2 * n - 1, 9 * (n - 1));
    for (int c = 0; c < n; c++) {
        double left = c > 0 ? x[c] - x[c - 1] : 0, right = c < n - 1 ? x[c + 1] - x[c] : 0;
        printf("%.17g %.17g\n", x[c], (left + right) / 6);
        if (c < n - 1) printf("%.17g %.17g\n", x[c] + right / 2, 2 * right / 3);
    }
    for (int c = 0; c < n - 1; c++)
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                printf("%d %d %.17g\n", 2 * c + i, 2 * c + j, k[i][j] / (3 * (x[c + 1] - x[c])));
    return 0;
}
