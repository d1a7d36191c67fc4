function r = normrnd(mu, sigma, varargin)
% Normal random numbers with mean mu and standard deviation sigma.
shape = size_of_draw(varargin, mu + sigma);
r = mu + sigma .* randn(shape{:});
end
