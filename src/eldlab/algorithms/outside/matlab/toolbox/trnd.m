function r = trnd(nu, varargin)
% Student's t random numbers with nu degrees of freedom, which for nu = 1 are Cauchy's.
% Bailey, "Polar generation of random variates with the t-distribution", 1994.
shape = size_of_draw(varargin, nu);
radius = sqrt(nu .* (rand(shape{:}) .^ (-2 ./ nu) - 1));
r = radius .* cos(2 * pi * rand(shape{:}));
end
